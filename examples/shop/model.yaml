site:
  name: Shop
  frontPage: /home
languages:
  default: en
  prefixes: { en: '', de: de }
roles:
  anonymous: [access content]
  authenticated: [access content]
entityTypes:
  node:
    bundles:
      page:
        translatable: true
        fields:
          handle:
            &handle {
              type: string,
              label: Handle,
              required: true,
              unique: true,
              lookup: true,
              translatable: false,
            }
          body: { type: text_long, label: Body }
      collection:
        translatable: true
        fields:
          handle: *handle
      product:
        translatable: true
        fields:
          handle: *handle
          teaser: { type: string, label: Teaser }
          price: { type: decimal, label: Price, required: true, min: 0, translatable: false }
          currency:
            {
              type: list_string,
              label: Currency,
              allowedValues: [USD, GBP, EUR],
              default: USD,
              translatable: false,
            }
          cost:
            {
              type: decimal,
              label: Cost,
              translatable: false,
              viewPermission: see costs,
              editPermission: see costs,
            }
          sku: { type: string, label: SKU, translatable: false }
          collection:
            {
              type: entity_reference,
              label: Collection,
              target: node,
              targetBundles: [collection],
              translatable: false,
            }
      product_size:
        fields:
          handle: *handle
          parent: { type: entity_reference, label: Product, target: node, targetBundles: [product] }
