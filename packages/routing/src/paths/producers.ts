import { defineProducer } from 'drupelet';
import { Access, type Entity, EntityLoader } from 'drupelet/content';
import { Router } from './router.js';
import { decode, toQuery } from './spelling.js';
import { Url } from './url.js';

/** What a front end should do for a path. */
export interface RouteResolution {
  /** 200, a redirect's status, 403 or 404. */
  readonly status: number;
  /** With a redirect: where to. */
  readonly location: string | null;
  /** With 200: the page's canonical path. */
  readonly path: string | null;
  readonly entity: Entity | null;
  /** With 200: the route's name. */
  readonly route: string | null;
  readonly language: string | null;
}

interface UrlOptions {
  readonly absolute?: boolean;
  readonly query?: string | Record<string, unknown>;
  readonly fragment?: string;
  readonly language?: string | { id: string };
  /** True says that the path needs no alias. */
  readonly alias?: boolean;
}

const services = { router: Router };

export const pathProducers = [
  defineProducer({
    id: 'route_load',
    description:
      'The URL of an alias or system path, after any redirect. Null if it is unknown, external, malformed or denied.',
    consumes: {
      path: { type: 'string' },
      language: {
        type: 'string',
        default: 'und',
        description: "The language of redirects; by default, the path's.",
      },
    },
    produces: 'url',
    services,
    async resolve({ path, language }, field, { router }) {
      const { status, url } = await router.match(path, field, {
        redirectLanguage: language === 'und' ? undefined : language,
      });
      return status === 200 ? url : null;
    },
  }),

  defineProducer({
    id: 'route_entity',
    description:
      "The entity of a URL, in the URL's language or else its original. The fields below take that language.",
    consumes: {
      url: { type: 'any' },
      language: { type: 'string', required: false, description: 'Gives only this translation.' },
    },
    produces: 'entity',
    services: { loader: EntityLoader, access: Access },
    async resolve({ url, language }, field, { loader, access }) {
      if (!(url instanceof Url) || !url.route?.entityType) return null;
      const wanted = language ?? url.language ?? field.language;
      const loaded = await loader.load(field, url.route.entityType, url.route.id!);
      if (!loaded) field.addCacheTags(['4xx-response']);
      if (language !== null) field.addCacheContexts([`static:language:${language}`]);
      if (wanted !== undefined) field.setContextLanguage(wanted);
      const entity = language === null ? loaded?.inLanguage(wanted) : loaded?.translation(language);
      return entity && (await access.allows(entity, 'view', field)) ? entity : null;
    },
  }),

  defineProducer({
    id: 'route_resolve',
    description:
      'What a front end should do for a path: serve it, redirect to its one canonical form or elsewhere, or answer 403 or 404.',
    consumes: { path: { type: 'string' } },
    produces: '{ status, location, path, entity, route, language }',
    services,
    async resolve({ path }, field, { router }): Promise<RouteResolution> {
      const { status, url, entity, redirect } = await router.match(path, field);
      const nothing = {
        location: null,
        path: null,
        entity: null,
        route: null,
        language: url?.language ?? null,
      };
      // A redirect may lead to a page that only the front end knows, but not to an entity that is gone or hidden.
      if (!url || (status !== 200 && (!redirect || url.route))) return { ...nothing, status };
      const location = await router.generate(url, field);
      const bare = (spelled: string): string | undefined =>
        decode(spelled.trim().split(/[?#]/)[0]!.replace(/^\/?/, '/'))?.normalize('NFC');
      if (redirect || bare(location) !== bare(path)) return { ...nothing, status: redirect ?? 301, location };
      field.setContextLanguage(url.language!);
      const canonical =
        entity && url.route!.name.endsWith('.canonical')
          ? await router.pathOf(entity, field)
          : location.split(/[?#]/)[0]!;
      return { ...nothing, status, path: canonical, entity: entity ?? null, route: url.route!.name };
    },
  }),

  defineProducer({
    id: 'entity_url',
    description: "A URL of the entity, in the entity's language. An unknown `rel` is an error.",
    consumes: {
      entity: { type: 'entity' },
      rel: { type: 'string', default: 'canonical' },
      options: {
        type: 'any',
        required: false,
        description: '`absolute`, `query`, `fragment`, `language`, `alias`.',
      },
    },
    produces: 'url',
    services,
    resolve({ entity, rel, options }, field, { router }) {
      const url = router.urlOf(entity, field, rel);
      if (options === null) return url;
      const { absolute, query, fragment, language = url.language, alias } = options as UrlOptions;
      const code = typeof language === 'object' ? language?.id : language;
      return url.with({
        absolute,
        query: toQuery(query),
        fragment: fragment && encodeURI(String(fragment).toWellFormed()),
        language: code,
        aliased: !alias,
      });
    },
  }),

  defineProducer({
    id: 'url_path',
    description: 'A URL as text: with language prefix and alias, percent-encoded.',
    consumes: { url: { type: 'url' } },
    produces: 'string',
    services,
    resolve: ({ url }, field, { router }) => router.generate(url, field),
  }),
] as const;
