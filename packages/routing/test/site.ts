import { Redirects, routing } from 'drupelet/routing';
import { b, call, model as base, startSite } from '../../../test/support/site.js';

export const model = {
  ...base,
  pages: {
    '/recipes': { route: 'view.recipes.page_1' },
    '/reports/{year}': { route: 'reports', permission: 'see reports' },
  },
  menus: {
    main: {
      links: [
        { id: 'home', title: 'Home', url: '<front>', weight: -1, translations: { de: { title: 'Start' } } },
      ],
    },
  },
};

export const pathOfParent = b.compose(
  call('entity_url', { entity: b.fromParent() }),
  call('url_path', { url: b.fromParent() }),
);
export const entityAt = (path, inputs = {}) =>
  b.compose(call('route_load', { path }), call('route_entity', { url: b.fromParent(), ...inputs }));

export async function routedSite(options = {}, more = {}) {
  const site = await startSite({ model, ...more, modules: [routing(options), ...(more.modules ?? [])] });
  const redirects = site.app.get(Redirects);
  return {
    ...site,
    redirects,
    pathOf: (entity) => site.value(b.compose(b.fromValue(entity), pathOfParent)),
    /** `200 Label`, `301 /there`, `403` or `404`. */
    async resolve(path, requester = undefined) {
      const { status, location, entity, route } = await site.produce('route_resolve', { path }, requester);
      return [status, location ?? entity?.label ?? route].filter(Boolean).join(' ');
    },
    async listed() {
      const lines = [];
      for await (const { source, target, status, language = '*' } of redirects.list())
        lines.push(`${language} ${source} ${status} ${target}`);
      return lines;
    },
  };
}
