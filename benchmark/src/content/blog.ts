// The blog on the content store, in an SQLite file. Its argument is the executor.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createApp, defineSchema, type Resolver, type ServerSettings } from 'drupelet';
import { content, Entities } from 'drupelet/content';
import { typeDefs } from '../blog/schema.js';
import type { Workload } from '../blog/workloads.js';

const [ARTICLES, USERS, TAGS] = [10_000, 50, 200];

const schema = defineSchema({
  id: 'blog',
  sdl: typeDefs,
  registerResolvers(registry, b) {
    const [entity, type] = [b.fromParent(), b.fromValue('node')];
    const references = (field: string): Resolver =>
      b.produce('entity_reference', { entity, field: b.fromValue(field) });
    const ids = b.callback((_, { limit }: { limit: number }) =>
      Array.from({ length: limit }, (_, at) => at + 1),
    );
    registry.addFieldResolver(
      'Query',
      'article',
      b.produce('entity_load', { type, id: b.fromArgument('id') }),
    );
    registry.addFieldResolver('Query', 'articles', b.produce('entity_load_multiple', { type, ids }));
    for (const [name, label] of Object.entries({ Article: 'title', User: 'name', Tag: 'name' })) {
      registry.addFieldResolver(name, 'id', b.produce('entity_id', { entity }));
      registry.addFieldResolver(name, label, b.produce('entity_label', { entity }));
    }
    registry.addFieldResolver('Article', 'summary', b.fromPath('body.summary'));
    registry.addFieldResolver('Article', 'published', b.produce('entity_published', { entity }));
    registry.addFieldResolver('Article', 'author', b.produce('entity_owner', { entity }));
    registry.addFieldResolver('Article', 'tags', references('field_tags'));
    registry.addFieldResolver('Article', 'related', references('field_related'));
  },
});

const dir = mkdtempSync(join(tmpdir(), 'drupelet-bench-'));
process.on('exit', () => rmSync(dir, { recursive: true, force: true })).on('SIGTERM', () => process.exit());

const many = (target: string) => ({ type: 'entity_reference', target, cardinality: -1 });
const fields = {
  body: { type: 'text_with_summary' },
  field_tags: many('taxonomy_term'),
  field_related: many('node'),
};
const model = {
  roles: { anonymous: ['access content'] },
  entityTypes: { node: { bundles: { article: { fields } } }, taxonomy_term: { bundles: { tags: {} } } },
};
const app = await createApp({
  modules: [
    content({ database: `sqlite:${join(dir, 'blog.sqlite')}`, model }),
    { id: 'blog', schemas: [schema] },
  ],
  servers: { main: { schema: 'blog', executor: process.argv[2] as ServerSettings['executor'] } },
});

await app.get(Entities).transaction(async (transaction) => {
  const fill = (type: string, bundle: string, count: number, values: (id: number) => object): Promise<void> =>
    transaction.mirror(type).put(
      Array.from({ length: count }, (_, at) => {
        const id = at + 1;
        const translations = { en: { status: [{ value: true }], ...values(id) } };
        return {
          id,
          uuid: `${type}-${id}`,
          bundle,
          defaultRevision: id,
          revisions: [{ id, defaultLanguage: 'en', translations }],
        };
      }),
    );
  const three = (id: number, among: number) =>
    [1, 2, 3].map((step) => ({ target_id: ((id + 37 * step) % among) + 1 }));
  await fill('user', 'user', USERS, (id) => ({ name: [{ value: `User ${id}` }] }));
  await fill('taxonomy_term', 'tags', TAGS, (id) => ({ name: [{ value: `Tag ${id}` }] }));
  await fill('node', 'article', ARTICLES, (id) => ({
    title: [{ value: `Article ${id}` }],
    body: [{ value: 'A sentence. '.repeat(50), summary: `Summary ${id}` }],
    uid: [{ target_id: (id % USERS) + 1 }],
    field_tags: three(id, TAGS),
    field_related: three(id, ARTICLES),
  }));
});

export async function answer({ query, variables }: Workload): Promise<string> {
  return JSON.stringify(await app.server().execute({ query, variables }));
}
