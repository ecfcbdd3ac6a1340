// An imported site with the result cache off. Its arguments are its folder, its database, and its number of articles.
import { join } from 'node:path';
import { createApp, defineSchema } from 'drupelet';
import { content } from 'drupelet/content';
import { createHandler } from 'drupelet/http';
import { routing } from 'drupelet/routing';
import { seo } from 'drupelet/seo';

const [dir, database, size] = process.argv.slice(2) as [string, string, string];

const byTag = { field: 'field_tags', value: 7 };
const newest = { field: 'created', direction: 'desc' };
const PAGES = {
  tagged: { conditions: [byTag] },
  newest: { conditions: [{ field: 'status', value: true }], sorts: [newest] },
  taggedNewest: { conditions: [byTag], sorts: [newest] },
};

const schema = defineSchema({
  id: 'site',
  sdl: `type Query { route(path: String): Node, ${Object.keys(PAGES)
    .map((name) => `${name}: [Node]`)
    .join()} } type Node { title: String }`,
  registerResolvers(registry, b) {
    const type = b.fromValue('node');
    registry.addFieldResolver('Node', 'title', b.produce('entity_label', { entity: b.fromParent() }));
    registry.addFieldResolver(
      'Query',
      'route',
      b.produce('route_entity', { url: b.produce('route_load', { path: b.fromArgument('path') }) }),
    );
    for (const [name, page] of Object.entries(PAGES)) {
      const inputs = {
        ...page,
        bundles: ['article'],
        limit: 20,
        allowed_filters: ['field_tags', 'status', 'created'],
      };
      const ids = b.produce('entity_query', {
        type,
        ...Object.fromEntries(Object.entries(inputs).map(([input, value]) => [input, b.fromValue(value)])),
      });
      registry.addFieldResolver('Query', name, b.produce('entity_load_multiple', { type, ids }));
    }
  },
});

const app = await createApp({
  modules: [
    content({ database, model: join(dir, 'model.yaml') }),
    routing(),
    seo({ baseUrl: 'https://www.example.com', sitemap: { bundles: ['node:article'], maxUrls: 50_000 } }),
    { id: 'site', schemas: [schema] },
  ],
  servers: { main: { schema: 'site' } },
});

let turn = 0;

export async function answer(field: string): Promise<string> {
  const path = `/articles/${((turn += 7919) % Number(size)) + 1}`;
  const query =
    field === 'route' ? 'query ($path: String) { route(path: $path) { title } }' : `{ ${field} { title } }`;
  const { data, errors } = await app.server().execute({ query, variables: { path } });
  if (errors || [data![field] ?? []].flat().length !== (field === 'route' ? 1 : 20))
    throw new Error(`${field}: ${JSON.stringify({ data, errors })}`);
  return JSON.stringify(data);
}

/** Reads the sitemap and each of its pages, as a crawler would. */
export async function crawl(): Promise<{ urls: number; seconds: number; peakBytes: number }> {
  const [handler, start] = [createHandler(app), performance.now()];
  let urls = 0;
  for (let page = 1; ; page++) {
    const response = await handler(new Request(`http://localhost/sitemap.xml?page=${page}`));
    if (!response.ok) break;
    for await (const chunk of response.body!)
      urls +=
        Buffer.from(chunk as Uint8Array)
          .toString()
          .split('<loc>').length - 1;
  }
  return {
    urls,
    seconds: (performance.now() - start) / 1000,
    peakBytes: process.resourceUsage().maxRSS * 1024,
  };
}
