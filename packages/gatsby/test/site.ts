import { createServer } from 'node:http';
import { gatsby } from 'drupelet/gatsby';
import { closing } from '../../../test/support/index.js';
import { startContent } from '../../directives/test/site.js';

export const sdl = `
  type Query
  type Article @entity(type: "node", bundle: "article") {
    title: String! @resolveEntityLabel
    path: String! @isPath @resolveEntityPath
    layout: String @isTemplate @value(string: "wide")
    tags: [Tag!]! @resolveEntityReference(field: "field_tags")
    related: [Content!]! @resolveEntityReference(field: "field_related")
    parts: [Part!]! @resolveEntityReferenceRevisions(field: "field_parts")
  }
  type Page @entity(type: "node", bundle: "page") { title: String! @resolveEntityLabel }
  union Content = Article | Page
  type Tag { name: String! @resolveEntityLabel path: String! @resolveEntityPath }
  type Part {
    tags: [Tag!]! @resolveEntityReference(field: "field_tags")
    parts: [Part!]! @resolveEntityReferenceRevisions(field: "field_parts")
  }
  type Main @menu(menu_id: "main") { items: [Item!]! @lang @resolveMenuItems }
  type Top @menu(menu_id: "main", max_level: 1) { items: [Item!]! @resolveMenuItems }
  type Item { label: String! @resolveMenuItemLabel url: String! @resolveMenuItemUrl }
  type Word @translatableString(contextPrefix: "web") { source: String! language: String! translation: String! }
  type Old @stringTranslation`;

export async function startGatsby({ schema = sdl, gatsby: own, settings, modules = [], ...options } = {}) {
  const site = await startContent(schema, {
    ...options,
    modules: [gatsby({ debounce: 40 }), ...modules],
    settings: { extensions: ['gatsby'], gatsby: own, ...settings },
  });
  const buildId = async () => (await site.data('{ _drupalBuildId }'))._drupalBuildId;
  /** `Type id`, sorted. */
  const between = async (last, current) => {
    const query = `{ _drupalFeedInfo { typeName changes(lastBuild: ${last}, currentBuild: ${current}) } }`;
    const feeds = (await site.data(query))._drupalFeedInfo;
    return feeds.flatMap(({ typeName, changes }) => changes.map((id) => `${typeName} ${id}`)).sort();
  };
  return {
    ...site,
    buildId,
    between,
    page: (values = {}) => site.entities.create('node', { type: 'page', title: 'Page', ...values }),
    link: (title, values = {}) =>
      site.entities.create('menu_link_content', { title, menu_name: 'main', link: 'internal:/', ...values }),
    async changedBy(work) {
      const last = await buildId();
      await work();
      return between(last, await buildId());
    },
  };
}

/** A server on loopback that records what it is sent. `answer` gives a status and perhaps a body. */
export async function receiver(answer = () => [200]) {
  const calls = [];
  const server = createServer(async (request, response) => {
    let text = '';
    for await (const chunk of request) text += chunk;
    const isJson = request.headers['content-type'] === 'application/json';
    const call = {
      method: request.method,
      path: request.url,
      headers: request.headers,
      body: isJson ? JSON.parse(text) : text,
    };
    const [status, body] = await answer(call);
    calls.push({ ...call, status });
    response.writeHead(status).end(JSON.stringify(body));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  closing({ close: () => (server.closeAllConnections(), server.close()) });
  const accepted = (path) =>
    calls.filter((call) => call.path === path && call.status === 200).map(({ body }) => body);
  return { url: `http://127.0.0.1:${server.address().port}`, calls, accepted };
}
