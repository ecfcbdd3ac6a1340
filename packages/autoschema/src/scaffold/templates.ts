import { DATA_TYPE_DIRECTIVE, dataType } from '../sdl.js';
import { block, line } from './lines.js';

/* The files that are the same for every model. */

/** Those of GraphQL and of `schemaFile`. */
export const TYPE_NAMES = [
  ...['String', 'Int', 'Float', 'Boolean', 'ID', 'Query', 'Mutation', 'Subscription', 'Map', 'Timestamp'],
  ...['Entity', 'Menu', 'MenuLink', 'Layout', 'LayoutSection', 'LayoutComponent'],
];

export const ENTITY_FIELDS = [
  line('id', 'ID!', '@resolveEntityId'),
  line('uuid', 'ID!', '@resolveEntityUuid'),
  line('label', 'String', '@resolveEntityLabel'),
  line('language', 'String!', '@resolveEntityLanguage'),
];

const ROUTING_TYPES = `
extend type Query {
  route(path: String!): Entity @route(path: "$path") @routeEntity
  menu(id: ID!, language: String): Menu @lang(code: "$language") @loadEntity(type: "menu", id: "$id")
}

type Menu {
  label: String @resolveEntityLabel
  links: [MenuLink!]! @menuLinks
}

type MenuLink @default @value {
  label: String! @resolveProperty(path: "link.title")
  url: String! @resolveProperty(path: "link.url") @urlPath
  links: [MenuLink!]! @prop(key: "subtree")
}
`;

export function schemaFile(hasRouting: boolean): string {
  return `"Lets field plugins name a type by what it stands for."
${DATA_TYPE_DIRECTIVE}

"Any JSON value."
scalar Map @default @value

"Seconds since 1970."
scalar Timestamp @default @value

${block(`interface Entity @entityKind ${dataType('entity')}`, ENTITY_FIELDS)}${hasRouting ? ROUTING_TYPES : ''}
type Layout {
  overridden: Boolean!
  sections: [LayoutSection!]!
}

type LayoutSection @default @value {
  layoutId: String!
  settings: Map
  components: [LayoutComponent!]!
}

type LayoutComponent @default @value {
  region: String!
  pluginId: String!
  configuration: Map
}
`;
}

const ROUTING_DIRECTIVES = `
  calling('entityUrl', 'entity_url', 'entity'),
  calling('urlPath', 'url_path', 'url'),
  calling('routeEntity', 'route_entity', 'url'),
  calling('menuLinks', 'menu_links', 'menu'),`;

export function moduleFile(id: string, hasRouting: boolean): string {
  return `import { fileURLToPath } from 'node:url';
import { defineModule } from 'drupelet';
import { defineDirective, Directive } from 'drupelet/directives';

// A directive that hands its input to a data producer.
const calling = (id, producer, input) =>
  defineDirective({
    id,
    arguments: {},
    needsInput: true,
    build: (_use, builder) => builder.produce(producer, { [input]: builder.fromParent() }),
  });

// The directives that the files in graphql/ use besides the built-in ones.
const own = [
  calling('entityOwner', 'entity_owner', 'entity'),
  calling('entityLayout', 'entity_layout', 'entity'),${hasRouting ? ROUTING_DIRECTIVES : ''}
  // Gives the id that the type of an entity's bundle has in its @type.
  defineDirective({
    id: 'entityKind',
    arguments: {},
    resolve: ({ value }) => \`\${value.entityType}:\${value.bundle}\`,
  }),
  // A page of the entities that the user may view, in order of id. It has at most 100.
  defineDirective({
    id: 'entityList',
    arguments: { type: 'String!', bundle: 'String' },
    givesItems: true,
    build({ argument, fieldArgument }, builder) {
      const ids = builder.produce('entity_query', {
        type: argument('type'),
        bundles: argument('bundle'),
        offset: fieldArgument('offset'),
        limit: fieldArgument('limit'),
      });
      return builder.produce('entity_load_multiple', { type: argument('type'), ids });
    },
  }),
];

export const schemaModule = defineModule({
  id: '${id}',
  dependencies: ['content', ${hasRouting ? "'routing', " : ''}'directives'],
  services(container) {
    for (const directive of own) container.bind(Directive).toConstantValue(directive);
  },
});

export const schemaServer = {
  schema: 'directable',
  schemaDefinition: fileURLToPath(new URL('graphql', import.meta.url)),
};
`;
}
