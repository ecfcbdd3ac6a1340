import { type Field, inject } from 'drupelet';
import { type Entity, EntityLoader, Model } from 'drupelet/content';
import { Router } from '../paths/router.js';
import { parsePath, unprefixedLanguage } from '../paths/spelling.js';
import type { Url } from '../paths/url.js';
import type { ReferenceLimits } from './content.js';
import { toContexts } from './contexts.js';
import { badInput } from './errors.js';
import { ContentModels } from './models.js';
import { toVersion, type VersionSelection } from './preview.js';
import { Records } from './records.js';
import { type Selected, Selector, type Wish } from './selection.js';
import { ApiSettings } from './settings.js';
import { DEFAULT_KEY } from './variants.js';

const DEFAULT_DEPTH = 2;

export interface ResolveArguments {
  readonly locale?: string | null;
  readonly contexts?: unknown;
  readonly referenceOptions?: {
    readonly maxDepth?: number | null;
    readonly resolveMedia?: boolean | null;
    readonly resolveEntities?: boolean | null;
  } | null;
  readonly versionSelection?: VersionSelection | null;
}

export interface EntitiesInput extends ResolveArguments {
  readonly modelKey: string;
  readonly naturalKeys: readonly string[];
}

/** A `ResolvedRoute`. Its content and metadata are read from it later, if the query asks for them. */
export interface Resolution {
  readonly record: object;
  readonly variant: object;
  readonly resolvedWith: object;
  readonly selected: Selected;
  readonly wish: Wish;
  readonly limits: ReferenceLimits;
}

/** Answers `resolveRoute` and `resolveEntities`. */
export class Resolutions {
  constructor(
    @inject(Model) private readonly model: Model,
    @inject(ContentModels) private readonly models: ContentModels,
    @inject(Router) private readonly router: Router,
    @inject(EntityLoader) private readonly loader: EntityLoader,
    @inject(Selector) private readonly selector: Selector,
    @inject(Records) private readonly records: Records,
    @inject(ApiSettings) private readonly settings: ApiSettings,
  ) {}

  async ofPath(path: string, given: ResolveArguments, field: Field): Promise<Resolution | null> {
    const ownLanguage = parsePath(path, this.model)?.language ?? unprefixedLanguage(this.model);
    const asked = this.#wish(given, ownLanguage, field);
    const limits = this.#limits(given, 1);
    const url = await this.#locate(
      path,
      [ownLanguage, ...this.selector.languages(asked.locale)],
      asked,
      field,
    );
    const loaded = url && (await this.#load(url, field));
    const entity = loaded && (await this.selector.revision(loaded, asked.version, field));
    // As in `route_load`, the path of a hidden translation leads nowhere, whichever locale is asked for.
    if (!entity || !(await this.selector.mayView(entity.inLanguage(url.language), asked, field))) return null;
    // A redirect can lead into another language.
    const wish = this.#wish(given, url.language ?? ownLanguage, field);
    const selected = await this.selector.select(entity, wish, field);
    return selected ? this.#resolution(selected, wish, limits, field) : null;
  }

  async ofKeys(input: EntitiesInput, field: Field): Promise<object> {
    const wish = this.#wish(input, field.language ?? this.model.defaultLanguage, field);
    if (typeof wish.version === 'number')
      throw badInput('A version belongs to one entity. Use LATEST, or resolveRoute.');
    const keys = checkedKeys(input.naturalKeys, this.settings);
    const limits = this.#limits(input, keys.length);
    const found = await this.records.find(this.models.named(input.modelKey), keys, wish, field);
    return {
      results: found.map((selected, at) => ({
        naturalKey: keys[at],
        found: selected !== undefined,
        resolution: selected ? this.#resolution(selected, wish, limits, field) : null,
      })),
      notFound: [...new Set(keys.filter((_key, at) => !found[at]))],
      resolvedWith: { locale: this.selector.languages(wish.locale)[0], contexts: wish.contexts },
    };
  }

  /** A path means what it means to `route_load`. Only one that is unknown there is tried in other languages. */
  async #locate(
    path: string,
    languages: readonly string[],
    { version }: Wish,
    field: Field,
  ): Promise<Url | undefined> {
    const parsed = parsePath(path, this.model);
    if (!parsed) return undefined;
    for (const language of parsed.language ? [parsed.language] : new Set(languages)) {
      // The router would follow a redirect past a page that only a preview may show.
      const page = version === undefined ? undefined : await this.router.locate(parsed, language, field);
      if (page && (await this.#load(page, field))) return page;
      const { status, url, redirect } = await this.router.match(path, field, { language });
      if (status !== 404 || redirect) return url;
    }
    return undefined;
  }

  async #load({ route }: Url, field: Field): Promise<Entity | null> {
    const isPage = route?.entityType !== undefined && route.name.endsWith('.canonical');
    return isPage ? this.loader.load(field, route.entityType, route.id!) : null;
  }

  #wish(given: ResolveArguments, language: string, field: Field): Wish {
    const version = toVersion(given.versionSelection, this.settings.value.previewPermission, field);
    const contexts = toContexts(given.contexts, 'contexts');
    return { locale: given.locale || contexts.locale || language, contexts, version };
  }

  /** The entities of one query field share its allowance of references equally. */
  #limits({ referenceOptions: options }: ResolveArguments, entities: number): ReferenceLimits {
    const { depth, references } = this.settings.value.limits;
    const maxDepth = options?.maxDepth ?? DEFAULT_DEPTH;
    if (maxDepth < 0) throw badInput('"referenceOptions.maxDepth" must be 0 or more.');
    return {
      maxDepth: Math.min(maxDepth, depth),
      resolveMedia: options?.resolveMedia ?? true,
      resolveEntities: options?.resolveEntities ?? true,
      most: Math.floor(references / entities),
    };
  }

  #resolution(selected: Selected, wish: Wish, limits: ReferenceLimits, field: Field): Resolution {
    const { entity, variant } = selected;
    const variantKey = variant?.key ?? DEFAULT_KEY;
    return {
      record: { ...this.records.identity(entity, field), selected },
      variant: { id: `${entity.uuid}:${variantKey}`, variantKey, contexts: variant?.contexts ?? {} },
      resolvedWith: { locale: entity.language, contexts: wish.contexts },
      selected,
      wish,
      limits,
    };
  }
}

export function checkedKeys(keys: readonly string[], { value: { limits } }: ApiSettings): readonly string[] {
  if (keys.length <= limits.keys) return keys;
  throw badInput(
    `"naturalKeys" has ${keys.length} keys, and may have ${limits.keys}. Ask in several queries.`,
  );
}
