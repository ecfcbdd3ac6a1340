import { andThen, type Field, inject, type MaybePromise } from 'drupelet';
import { Access, type Entity, EntityLoader, languageBelow, Model } from 'drupelet/content';
import { RoutingSettings } from '../settings.js';
import { Lookups } from './lookups.js';
import {
  encodePath,
  type ParsedPath,
  parsePath,
  suffixOf,
  unprefixedLanguage,
  withPrefix,
} from './spelling.js';
import { SystemPaths } from './system-paths.js';
import { Url } from './url.js';

/** Writes keep redirects to one hop. Imported ones may have more, or a loop. */
const MOST_HOPS = 10;

/** What a path comes to, after any redirect. */
export interface Match {
  readonly status: 200 | 403 | 404;
  /** Where the path or its redirect leads. Undefined if it is malformed. */
  readonly url: Url | undefined;
  /** With status 200: the translation that is served. */
  readonly entity: Entity | undefined;
  /** The status code of the redirect that was followed. */
  readonly redirect: number | undefined;
}

/** From paths to pages, and from pages to paths. */
export class Router {
  readonly #model: Model;
  readonly #paths: SystemPaths;
  readonly #lookups: Lookups;
  readonly #loader: EntityLoader;
  readonly #access: Access;
  readonly #baseUrl: string | undefined;

  /** @internal */
  constructor(
    @inject(Model) model: Model,
    @inject(SystemPaths) paths: SystemPaths,
    @inject(Lookups) lookups: Lookups,
    @inject(EntityLoader) loader: EntityLoader,
    @inject(Access) access: Access,
    @inject(RoutingSettings) settings: RoutingSettings,
  ) {
    this.#model = model;
    this.#paths = paths;
    this.#lookups = lookups;
    this.#loader = loader;
    this.#access = access;
    this.#baseUrl = settings.value.baseUrl;
  }

  /**
   * A page that the user may view wins over a redirect from the same path.
   *
   * @param options.language That of a path without a prefix. By default, the language that has none.
   * @param options.redirectLanguage Looks for redirects in this language, not in that of the path.
   */
  async match(
    path: string,
    field: Field,
    options: { language?: string | undefined; redirectLanguage?: string | undefined } = {},
  ): Promise<Match> {
    let parsed = parsePath(path, this.#model);
    let language = parsed?.language ?? options.language ?? unprefixedLanguage(this.#model);
    let redirect: number | undefined;

    for (let hops = 0; parsed && hops <= MOST_HOPS; hops++) {
      const page = await this.check(await this.locate(parsed, language, field), field);
      const next =
        page.status === 200
          ? undefined
          : await this.#lookups.redirectAt(
              parsed.path,
              parsed.query,
              options.redirectLanguage ?? language,
              field,
            );
      if (!next) return this.#recorded({ ...page, redirect }, field);

      const code = next.value<number>('status_code') ?? 301;
      // One temporary hop makes the whole way temporary.
      redirect = redirect === undefined || redirect === 301 || redirect === 308 ? code : redirect;
      const [, query = '', fragment = ''] = /^(?:\?([^#]*))?(?:#(.*))?/s.exec(
        next.value<string>('target_suffix') ?? '',
      )!;
      const passedOn: string = next.value('source_query') ? '' : parsed.query;
      const suffix = {
        query: [query, passedOn].filter(Boolean).join('&'),
        fragment: fragment || parsed.fragment,
      };
      const target = next.value<string>('target')!;
      if (!target.startsWith('/'))
        return { status: 200, url: new Url({ target, ...suffix }), entity: undefined, redirect };
      language = next.value<string>('target_language') ?? language;
      parsed = { path: target, language, ...suffix };
    }
    return this.#recorded({ status: 404, url: undefined, entity: undefined, redirect: undefined }, field);
  }

  /** The URL that a parsed path stands for, with no regard to access or redirects. It has no route if it is unknown. */
  async locate({ path, query, fragment }: ParsedPath, language: string, field: Field): Promise<Url> {
    const { frontPage } = this.#model.settings.site ?? {};
    const wanted = path === '/' && frontPage ? (parsePath(frontPage, this.#model)?.path ?? path) : path;
    // The front page is the same page in every language, whichever language its alias is in.
    const alias =
      (await this.#lookups.aliasAt(wanted, language, field)) ??
      (path === '/' ? await this.#lookups.aliasAt(wanted, this.#model.defaultLanguage, field) : undefined);
    const systemPath = alias?.value<string>('path') ?? wanted;
    const route = this.#paths.match(systemPath) ?? (path === '/' ? { name: '<front>' } : undefined);
    const target = path === '/' ? path : route ? this.#paths.spell(route, systemPath) : systemPath;
    return new Url({ target, route, language, query, fragment });
  }

  /** Whether there is something at a URL, and whether the user may go there. */
  async check(url: Url, field: Field): Promise<Omit<Match, 'redirect'>> {
    const { route } = url;
    if (!route?.entityType) {
      return {
        url,
        entity: undefined,
        status: !route ? 404 : this.#paths.allowsPage(route.name, field) ? 200 : 403,
      };
    }
    const entity = (await this.#loader.load(field, route.entityType, route.id!))?.inLanguage(url.language);
    if (!entity) return { url, entity, status: 404 };
    const operation = route.name.endsWith('.canonical')
      ? 'view'
      : route.name.endsWith('.delete_form')
        ? 'delete'
        : 'update';
    return (await this.#access.allows(entity, operation, field))
      ? { url, entity, status: 200 }
      : { url, entity: undefined, status: 403 };
  }

  /** @throws if the entity's type has no such link. */
  urlOf(entity: Entity, field: Field, rel = 'canonical'): Url {
    const { links } = entity.definition;
    if (!Object.hasOwn(links, rel)) {
      throw new Error(
        `A ${entity.entityType} has no "${rel}" link. It has: ${Object.keys(links).join(', ') || 'none'}.`,
      );
    }
    return new Url({
      target: systemPathOf(entity, rel),
      route: {
        name: `entity.${entity.entityType}.${rel.replaceAll('-', '_')}`,
        entityType: entity.entityType,
        id: entity.id,
      },
      language: languageBelow(entity, field),
    });
  }

  /** Spells a URL: with its language's prefix and alias, and percent-encoded. */
  generate(url: Url, field: Field): MaybePromise<string> {
    if (!url.target.startsWith('/')) return url.target + suffixOf(url);
    const asked = url.language ?? field.language;
    const language =
      asked !== undefined && this.#model.languages.has(asked) ? asked : this.#model.defaultLanguage;
    const alias =
      url.aliased && url.target !== '/' ? this.#lookups.aliasOf(url.target, language, field) : undefined;
    return andThen(alias, (found) => {
      const path = encodePath(
        withPrefix(found?.value<string>('alias') ?? url.target, language, this.#model),
      ).replace(/^\/+/, '/');
      return (url.absolute ? (this.#baseUrl ?? field.origin) : '') + path + suffixOf(url);
    });
  }

  /** The canonical path of an entity's translation. */
  pathOf(entity: Entity, field: Field): MaybePromise<string> {
    return this.generate(this.urlOf(entity, field), field);
  }

  #recorded(match: Match, field: Field): Match {
    if (match.status !== 200) field.addCacheTags(['4xx-response']);
    return match;
  }
}

export function systemPathOf({ definition, id, revisionId }: Entity, rel = 'canonical'): string {
  return definition.links[rel]!.replace('{revision}', String(revisionId)).replace('{id}', () => String(id));
}
