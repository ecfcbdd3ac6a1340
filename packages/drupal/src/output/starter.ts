import type { Model } from 'drupelet/content';
import { typeNamesOf } from '../bundle-types.js';
import { DEFAULT_DATABASE } from './database.js';
import { FILE_FOLDERS } from './files.js';

/* The files that a site starts from. */

export const CONFIG_FILE = 'drupelet.config.mjs';

const quote = (text: string): string => `'${JSON.stringify(text).slice(1, -1).replaceAll("'", "\\'")}'`;

/**
 * @param database Without its password. Undefined for the SQLite file beside the config.
 * @param example The id of a node that anyone may see.
 */
export function configFile(database: string | undefined, example: string): string {
  const setting =
    database === undefined ? `\`sqlite:\${here('${DEFAULT_DATABASE}')}\`,` : `${quote(database)},`;
  const hint = database?.startsWith('postgres') ? ' // The password comes from PGPASSWORD.' : '';
  return `import { fileURLToPath } from 'node:url';
import { autoschema } from 'drupelet/autoschema';
import { content } from 'drupelet/content';
import { routing } from 'drupelet/routing';
import { seo } from 'drupelet/seo';
import { site } from './site.mjs';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export default {
  modules: [
    content({
      database: ${setting}${hint}
      model: here('model.yaml'),
      files: here('${FILE_FOLDERS.public}'),
      privateFiles: here('${FILE_FOLDERS.private}'),
    }),
    routing(here('routing.yaml')),
    seo(here('seo.yaml')),
    autoschema(),
    site,
  ],
  servers: {
    main: {
      schema: 'site',
      endpoint: '/graphql',
      caching: true,
      explorer: { query: '{\\n  node(id: ${example}) {\\n    id\\n    title\\n    path\\n  }\\n}\\n' },
    },
    // A schema of the whole model. To open it to anonymous users, remove "restricted".
    auto: { schema: 'auto', endpoint: '/graphql/auto', caching: true, restricted: true },
  },
};
`;
}

export const MODULE = `import { fileURLToPath } from 'node:url';
import { defineModule, defineSchema } from 'drupelet';
import { bundleTypes } from 'drupelet/drupal';

// Its types are in graphql/site.graphqls.
const schema = defineSchema({
  id: 'site',
  registerResolvers(registry, builder) {
    const ofEntity = (producer) => builder.produce(producer).map('entity', builder.fromParent());

    registry.addFieldResolver(
      'Query',
      'route',
      builder.compose(
        builder.produce('route_load').map('path', builder.fromArgument('path')),
        builder.produce('route_entity').map('url', builder.fromParent()),
        // Terms and users have paths too, but no types in this schema yet.
        builder.callback((entity) => (entity?.entityType === 'node' ? entity : null)),
      ),
    );
    registry.addFieldResolver(
      'Query',
      'node',
      builder
        .produce('entity_load')
        .map('type', builder.fromValue('node'))
        .map('id', builder.fromArgument('id')),
    );

    registry.addFieldResolver('NodeInterface', 'id', ofEntity('entity_id'));
    registry.addFieldResolver('NodeInterface', 'title', ofEntity('entity_label'));
    registry.addFieldResolver(
      'NodeInterface',
      'path',
      builder.compose(ofEntity('entity_url'), builder.produce('url_path').map('url', builder.fromParent())),
    );
  },
});

export const site = defineModule({
  id: 'site',
  dir: fileURLToPath(new URL('.', import.meta.url)),
  dependencies: ['content', 'routing'],
  schemas: [schema],
  // Gives each node the type of its bundle, and defines the types of bundles that are new in Drupal.
  extensions: [bundleTypes({ schema: 'site', entityType: 'node', interface: 'NodeInterface' })],
});
`;

export function schemaFile(model: Model): string {
  const fields = '{\n  id: Int!\n  title: String\n  path: String!\n}\n';
  const types = typeNamesOf('node', model.type('node').bundles.keys(), (name) => name === 'NodeInterface');
  return [
    'type Query {\n  route(path: String!): NodeInterface\n  node(id: Int!): NodeInterface\n}\n',
    `interface NodeInterface ${fields}`,
    ...[...types.values()].map((name) => `type ${name} implements NodeInterface ${fields}`),
  ].join('\n');
}
