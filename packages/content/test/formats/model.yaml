# The model that the databases in this folder were written with.
languages: { default: en, prefixes: { en: '', de: de } }
roles: { anonymous: [access content], editor: [] }
entityTypes:
  node:
    bundles:
      article:
        translatable: true
        fields:
          body: { type: text_with_summary }
          field_tags: { type: entity_reference, target: taxonomy_term, cardinality: -1 }
  taxonomy_term: { bundles: { tags: {} } }
