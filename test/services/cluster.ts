import { join } from 'node:path';
import { folder } from '../support/index.js';
import { served } from '../support/processes.js';

/** A config with content, a result cache, and optionally Redis. An article's title and ranks are written together. */
export function clusterConfig({ database, redis, more = '' }) {
  const config = `
import { content, Entities } from 'drupelet/content';
import { redis } from 'drupelet/redis';
import { routing } from 'drupelet/routing';
import { seo } from 'drupelet/seo';

const model = { roles: { anonymous: ['access content'] }, entityTypes: { node: { bundles: { article: { fields: { field_ranks: { type: 'integer', cardinality: -1 } } } } } } };
const sdl = \`
  type Node { id: Int, title: String, revision: Int, path: String }
  type Query { node(id: Int): Node }
  type Mutation { create(n: Int): Node, update(id: Int, title: String, revision: Int): Node }\`;
const registerResolvers = (registry, b, { app }) => {
  const entity = b.fromParent();
  registry.addFieldResolver('Query', 'node', b.produce('entity_load', { type: b.fromValue('node'), id: b.fromArgument('id') }));
  registry.addFieldResolver('Node', 'title', b.produce('entity_label', { entity }));
  registry.addFieldResolver('Node', 'revision', b.produce('entity_revision_id', { entity }));
  registry.addFieldResolver('Node', 'path', b.fromPath('path.alias'));
  registry.addFieldResolver('Mutation', 'create', b.callback((_, { n }) => app.get(Entities).create('node', { title: 'n' + n, field_ranks: Array(20).fill(n) })));
  registry.addFieldResolver('Mutation', 'update', b.callback((_, { id, title, revision }) => app.get(Entities).update('node', id, { title }, { revision })));
};
export default {
  modules: [
    content({ database: ${JSON.stringify(database)}, model }),
    routing({ patterns: [{ entityType: 'node', pattern: '/[node:title]' }] }),
    ${redis ? `redis({ url: ${JSON.stringify(redis)}, prefix: '${Math.random()}' }),` : ''}
    ${more}
    { id: 'site', schemas: [{ id: 'site', sdl, registerResolvers }] },
  ],
  servers: { main: { schema: 'site', caching: true, cdnMaxAge: 3600, debug: !process.env.PUBLIC } },
};`;
  return join(folder({ 'drupelet.config.mjs': config }), 'drupelet.config.mjs');
}

export async function startServer(config, options) {
  const server = await served(config, [], options);
  return {
    ...server,
    /** A node's title, and where the answer came from. */
    async read(id = 1) {
      const { data, errors, extensions } = await server.ask(`{ node(id: ${id}) { title } }`);
      return errors
        ? { error: errors[0].message }
        : { title: data.node?.title, status: extensions.cache.status };
    },
    rename: (title, id = 1) => server.ask(`mutation { update(id: ${id}, title: "${title}") { id } }`),
  };
}
