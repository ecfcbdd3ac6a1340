languages:
  default: en
  prefixes: { en: '', de: de }
roles:
  anonymous: [access content]
  authenticated: [access content]
  publisher: [trigger a gatsby build]
entityTypes:
  node:
    bundles:
      page:
        translatable: true
        fields:
          body: { type: text_with_summary }
          field_topics:
            { type: entity_reference, target: taxonomy_term, cardinality: -1, translatable: false }
  taxonomy_term:
    bundles:
      topics: {}
