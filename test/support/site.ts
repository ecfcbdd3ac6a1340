import { join } from 'node:path';
import { createAccount, ResolverBuilder, Resolver } from 'drupelet';
import { content, Entities } from 'drupelet/content';
import { setUpSchema } from 'drupelet/testing';
import { closing, folder } from './index.js';

export const b = new ResolverBuilder();

/** `produce` with constants for whichever inputs are not resolvers. */
export const call = (id, inputs = {}) =>
  b.produce(
    id,
    Object.fromEntries(
      Object.entries(inputs).map(([name, value]) => [
        name,
        value instanceof Resolver ? value : b.fromValue(value),
      ]),
    ),
  );

export const holding = (...permissions) => ({ account: createAccount({ id: 99, permissions }) });
export const admin = holding('*');

/** An empty database: PostgreSQL in the service tests, else SQLite. `shared` is for several apps on one. */
export async function emptyDatabase({ shared = false } = {}) {
  if (globalThis.ON_POSTGRES)
    return closing(await (await import('../services/servers.js')).startPostgres()).url;
  return shared ? `sqlite:${join(folder(), 'site.sqlite')}` : 'sqlite::memory:';
}

const tags = { type: 'entity_reference', target: 'taxonomy_term', targetBundles: ['tags'], cardinality: -1 };
const parts = { type: 'entity_reference_revisions', target: 'paragraph', cardinality: -1 };

export const model = {
  site: { name: 'Test & Co', mail: 'site@example.com' },
  languages: { default: 'en', prefixes: { en: '', de: 'de', fr: 'fr' } },
  roles: {
    anonymous: ['access content'],
    authenticated: ['access content', 'view own unpublished content'],
    editor: [
      'create article content',
      'edit own article content',
      'delete own article content',
      'use text format basic_html',
    ],
  },
  entityTypes: {
    node: {
      bundles: {
        article: {
          label: 'Article',
          translatable: true,
          fields: {
            body: { type: 'text_with_summary' },
            field_tags: { ...tags, translatable: false },
            field_rank: { type: 'integer', min: -5 },
            field_words: { type: 'string_long', cardinality: 3 },
            field_secret: { type: 'string', viewPermission: 'see secrets', editPermission: 'see secrets' },
            field_related: { type: 'entity_reference', target: 'node', cardinality: -1 },
            field_image: { type: 'image' },
            field_parts: parts,
          },
        },
        page: { fields: { body: { type: 'text_with_summary' } } },
      },
    },
    taxonomy_term: { bundles: { tags: { label: 'Tags', translatable: true }, topics: {} } },
    paragraph: {
      bundles: { text: { fields: { field_text: { type: 'string' }, field_parts: parts, field_tags: tags } } },
    },
    block_content: { bundles: { basic: {} } },
  },
};

/** An app with content. `resolvers` is given the test schema before it starts. */
export async function startSite({
  modules = [],
  sdl = 'type Query { ok: Boolean }',
  resolvers,
  settings,
  logger,
  ...options
} = {}) {
  const statements = [];
  const database = options.database ?? (await emptyDatabase());
  const module = content({
    model,
    baseUrl: 'https://api.example.com',
    onQuery: (sql) => statements.push(sql),
    ...options,
    database,
  });
  const kit = closing(
    setUpSchema(sdl, { modules: [module, ...modules], settings, ...(logger && { logger }) }),
  );
  resolvers?.(kit);
  const app = await kit.app();
  const entities = app.get(Entities);
  const value = async (resolver, requester) => (await app.evaluate(resolver, requester)).value;
  return {
    app,
    kit,
    entities,
    value,
    produce: (id, inputs, requester) => value(call(id, inputs), requester),
    read: (entity, path, requester) => value(b.fromPath('entity', path, b.fromValue(entity)), requester),
    article: (values = {}, options = undefined) =>
      entities.create('node', { type: 'article', title: 'Title', ...values }, options),
    term: (name, values = {}) => entities.create('taxonomy_term', { vid: 'tags', name, ...values }),
    /** How many statements some work takes, not counting those that follow the change log. */
    async count(work) {
      statements.length = 0;
      await work();
      return statements.filter((sql) => !/drupelet_change|"drupelet_state"/.test(sql)).length;
    },
  };
}

export const hook = (token, value) => ({
  id: `hook ${token.name}`,
  services: (container) => container.bind(token).toConstantValue(value),
});
export const labels = (entities) => entities.map((entity) => entity?.label ?? null);

/** The violations that a write is refused with, as `path code`. */
export const violationsOf = (writing) =>
  writing.then(
    () => [],
    (error) => error.violations?.map(({ path, code }) => `${path} ${code}`) ?? Promise.reject(error),
  );
