site:
  name: Bramble Blog
  frontPage: /node/2
languages:
  default: en
  prefixes: { en: '', de: de }
roles:
  anonymous: [access content]
  authenticated: [access content]
  editor: [create article content, edit own article content]
entityTypes:
  node:
    bundles:
      article:
        label: Article
        translatable: true
        fields:
          body: { type: text_with_summary }
          field_tags: { type: entity_reference, target: taxonomy_term, cardinality: -1 }
      page:
        label: Page
        fields:
          body: { type: text_with_summary }
  taxonomy_term:
    bundles:
      tags: { label: Tags }
