import type { Url } from 'drupelet/routing';
import { matchRoute, pathAlias, RedirectUrl, translateUrl } from '../producers/urls.js';
import { builder, type Derivation, ifExposed, inLanguage, LANGUAGE, parent } from './derivation.js';
import { field, type FieldOutline } from './outline.js';

function resolveType(url: Url): string {
  if (url instanceof RedirectUrl) return 'RedirectUrl';
  if (url.isExternal) return 'ExternalUrl';
  return url.route?.entityType && url.route.name.endsWith('.canonical')
    ? 'EntityCanonicalUrl'
    : 'DefaultInternalUrl';
}

/** Adds `Url` and its types. Gives their root field. */
export function addUrls(derivation: Derivation): FieldOutline[] {
  const { outline } = derivation;
  const isRouted = (url: Url): boolean => url.route !== undefined;
  const translate = builder.produce(translateUrl, {
    url: parent,
    language: builder.fromArgument('language'),
  });
  const url = outline.add({
    name: 'Url',
    resolveType,
    fields: [
      field('path', 'String', builder.produce('url_path', { url: parent })),
      field('routed', 'Boolean', builder.callback(isRouted)),
      field('translate', 'Url', inLanguage(translate), `${LANGUAGE}!`),
    ],
  });
  const internal = outline.add({
    name: 'InternalUrl',
    resolveType,
    interfaces: [url],
    fields: [
      field('pathAlias', 'String', builder.produce(pathAlias, { url: parent })),
      field('pathInternal', 'String', builder.fromPath('target')),
    ],
  });
  const entity = ifExposed(derivation, builder.produce('route_entity', { url: parent }));
  outline.add({
    name: 'EntityCanonicalUrl',
    interfaces: [internal, url],
    fields: [field('entity', 'Entity', entity)],
  });
  outline.add({ name: 'DefaultInternalUrl', interfaces: [internal, url], fields: [] });
  outline.add({ name: 'ExternalUrl', interfaces: [url], fields: [] });
  outline.add({
    name: 'RedirectUrl',
    interfaces: [url],
    fields: [
      field('path', 'String', builder.fromPath('source')),
      field('routed', 'Boolean', builder.fromValue(false)),
      field('code', 'Int'),
      field('target', 'Url', builder.fromPath('destination')),
    ],
  });
  const route = builder.produce(matchRoute, { path: builder.fromArgument('path') });
  return [field('route', 'Url', route, 'path: String!')];
}
