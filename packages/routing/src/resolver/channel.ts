import { createHash } from 'node:crypto';
import { ConfigurationError, didYouMean } from 'drupelet';
import type { EntityType, Model } from 'drupelet/content';
import { decode, tidyPath } from '../paths/spelling.js';
import { configuredBundle } from './bundle-names.js';
import { checkEach } from './check-each.js';
import { OWN_ATTRIBUTES } from './documents.js';
import { PathExpression } from './expression.js';
import { languagesFor } from './locales.js';
import type { ChannelSettings, RouteSettings } from './settings.js';

/** How the documents of one type get their paths in one locale. Each has a route map. */
export interface Shard {
  readonly entityType: EntityType;
  /** The bundle. */
  readonly type: string;
  readonly locale: string;
  /** Decoded; empty, or with a leading slash and no trailing one. */
  readonly basePath: string;
  readonly expression: PathExpression;
  /** Whether its route lists its locales. */
  readonly isLocalized: boolean;
}

type Locate = (...path: PropertyKey[]) => string;

/** One front end: its addresses, and its checked routes. */
export class Channel {
  /** By type, and then with the default locale first. */
  readonly shards: readonly Shard[];
  readonly types: readonly string[];
  readonly baseUrls: ReadonlyMap<string, string>;
  /** Changes with whatever setting could change a path. */
  readonly version: string;
  readonly #byType = new Map<string, Shard[]>();
  readonly #environment: string;

  constructor(
    readonly name: string,
    { baseUrl, environment, routes }: ChannelSettings,
    model: Model,
    locate: Locate,
  ) {
    this.baseUrls = new Map(Object.entries(typeof baseUrl === 'string' ? { '*': baseUrl } : baseUrl));
    const [first = 'production'] = this.baseUrls.keys();
    this.#environment = environment ?? (this.baseUrls.has('production') ? 'production' : first);
    checkEach(routes.entries(), ([index, route]) => {
      const locateInRoute: Locate = (...path) => locate('routes', index, ...path);
      for (const shard of shardsOf(route, model, locateInRoute)) this.#add(shard, locateInRoute('types'));
    });
    const rank = ({ locale }: Shard): number => Number(locale !== model.defaultLanguage);
    for (const shards of this.#byType.values()) shards.sort((a, b) => rank(a) - rank(b));
    this.shards = [...this.#byType.values()].flat();
    this.types = [...this.#byType.keys()];
    this.version = createHash('sha256')
      .update(JSON.stringify([name, routes, model.settings]))
      .digest('hex')
      .slice(0, 12);
    this.baseUrl(undefined, locate('baseUrl'));
  }

  baseUrl(environment = this.#environment, place = `The channel "${this.name}"`): string {
    const url = this.baseUrls.get(environment) ?? this.baseUrls.get('*');
    if (url !== undefined) return url;
    const known = [...this.baseUrls.keys()];
    throw new ConfigurationError(
      `${place}: there is no base URL for the environment "${environment}".${didYouMean(environment, known) || ` There are: ${known.join(', ') || 'none'}.`}`,
    );
  }

  shardsOf(type: string): readonly Shard[] {
    return this.#byType.get(type) ?? [];
  }

  /** `en-GB` falls back to `en`. Only a route that lists no locales goes on to the default. */
  shardFor(type: string, locale: string | undefined): Shard | undefined {
    const shards = this.shardsOf(type);
    if (locale === undefined) return shards[0];
    const [language] = languagesFor(
      locale,
      shards.map((shard) => shard.locale),
    );
    return shards.find((shard) => (language ? shard.locale === language : !shard.isLocalized));
  }

  #add(shard: Shard, place: string): void {
    const { type, locale, entityType } = shard;
    const others = this.shardsOf(type);
    if (others.some((other) => other.entityType !== entityType)) {
      throw new ConfigurationError(
        `${place}: the channel already routes a "${type}" of the entity type "${others[0]!.entityType.id}".`,
      );
    }
    if (others.some((other) => other.locale === locale))
      throw new ConfigurationError(`${place}: "${type}" already has a route in the locale "${locale}".`);
    this.#byType.set(type, [...others, shard]);
  }
}

function shardsOf(route: RouteSettings, model: Model, locate: Locate): Shard[] {
  const bundles = checkEach(route.types, (name) => configuredBundle(name, model, locate('types')));
  const locales = route.locales ?? [...model.languages.keys()];
  const unknown = locales.find((locale) => !model.languages.has(locale));
  if (unknown !== undefined) {
    throw new ConfigurationError(
      `${locate('locales')}: the site has no language "${unknown}".${didYouMean(unknown, model.languages.keys())}`,
    );
  }
  const pageless = bundles.find(({ entityType }) => !entityType.links.canonical);
  if (pageless && route.pathExpression === undefined) {
    throw new ConfigurationError(
      `${locate('types')}: a ${pageless.entityType.id} has no canonical path, so its route needs a "pathExpression".`,
    );
  }
  const attributes = new Set([
    ...OWN_ATTRIBUTES,
    ...bundles.flatMap(({ bundle }) => [...bundle.fields.keys()]),
  ]);
  const expression = new PathExpression(
    route.pathExpression ?? '_path',
    [...attributes],
    locate('pathExpression'),
  );
  const { basePath: given = '' } = route;
  const basePath = tidyPath(decode(given) ?? given).replace(/\/$/, '');
  const isLocalized = route.locales !== undefined;
  return bundles.flatMap(({ entityType, bundle }) =>
    locales.map((locale) => ({ entityType, type: bundle.id, locale, basePath, expression, isLocalized })),
  );
}
