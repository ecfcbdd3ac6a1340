import { defineProducer } from 'drupelet';
import { Access, Model } from 'drupelet/content';
import { Router } from 'drupelet/routing';
import { MetaTags } from './metatags/meta-tags.js';

const page = {
  type: 'integer',
  required: false,
  description: 'The page of a list, from 0. Later ones get `noindex`.',
} as const;
const produces = '{ title, description, canonical, robots, tags, html }';

export const producers = [
  defineProducer({
    id: 'entity_metatags',
    description:
      "The meta tags of an entity's page, as data and as escaped HTML. Null if it has no page or may not be viewed.",
    consumes: { entity: { type: 'entity' }, page },
    produces,
    services: { tags: MetaTags, access: Access },
    async resolve({ entity, page }, field, { tags, access }) {
      if (!entity.definition.links.canonical || !(await access.allows(entity, 'view', field))) return null;
      return tags.headOf({ ...(await tags.pageOf(entity, field)), number: Math.max(0, page ?? 0) }, field);
    },
  }),

  defineProducer({
    id: 'route_metatags',
    description:
      'The meta tags of the page that a path leads to, entity or not. By default, `page` is that of its query string.',
    consumes: {
      path: { type: 'string' },
      page,
      title: { type: 'string', required: false, description: 'For `[current-page:title]`.' },
    },
    produces,
    services: { tags: MetaTags, router: Router, model: Model },
    async resolve({ path, page, title }, field, { tags, router, model }) {
      const { status, url, entity } = await router.match(path, field);
      if (status !== 200 || !url?.route) return null;
      const listed = Object.values(model.settings.pages ?? {}).find(({ route }) => route === url.route!.name);
      const found = entity
        ? await tags.pageOf(entity, field)
        : {
            path: await router.generate(url.with({ query: '', fragment: '' }), field),
            language: url.language!,
            title: listed?.title ?? null,
          };
      const number =
        page ?? Number.parseInt(new URLSearchParams(url.query).get('page')?.slice(0, 9) ?? '', 10);
      return tags.headOf(
        {
          ...found,
          title: title ?? found.title,
          isFront: url.target === '/',
          number: number > 0 ? number : 0,
        },
        field,
      );
    },
  }),
] as const;
