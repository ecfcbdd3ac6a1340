import { type Field, inject } from 'drupelet';
import {
  Access,
  type Bundle,
  type Entity,
  EntityLoader,
  Fields,
  languageBelow,
  Model,
} from 'drupelet/content';
import { isNeutral, Lookups } from '../paths/lookups.js';
import { Router, systemPathOf } from '../paths/router.js';
import { encodePath, withPrefix } from '../paths/spelling.js';
import { type Contexts, toContexts } from './contexts.js';
import { ContentModels } from './models.js';
import { Records } from './records.js';
import { checkedKeys } from './resolutions.js';
import { type Selected, Selector, type Wish } from './selection.js';
import { ApiSettings } from './settings.js';
import { distance, variantsOf } from './variants.js';

export interface RoutesInput {
  readonly modelKey: string;
  readonly includeChildren?: boolean | null;
  readonly childModelKey?: string | null;
  readonly childContexts?: unknown;
  readonly country?: string | null;
  readonly locale?: string | null;
}

/** An `EntityRoutesResult`. Its routes, metadata and children are read from it later, if the query asks for them. */
export interface RoutesResult {
  readonly naturalKey: string;
  readonly found: boolean;
  readonly entityId: string | null;
  readonly modelKey: string | null;
  readonly selected: Selected | undefined;
  readonly wish: Wish;
  /** Undefined unless children are asked for. */
  readonly childFilter?: { readonly bundle: Bundle | undefined; readonly contexts: Contexts } | undefined;
}

/** Answers `getEntityRoutes` and `getEntitiesRoutes`. */
export class EntityRoutes {
  constructor(
    @inject(Model) private readonly model: Model,
    @inject(ContentModels) private readonly models: ContentModels,
    @inject(Router) private readonly router: Router,
    @inject(Lookups) private readonly lookups: Lookups,
    @inject(EntityLoader) private readonly loader: EntityLoader,
    @inject(Access) private readonly access: Access,
    @inject(Fields) private readonly fields: Fields,
    @inject(Selector) private readonly selector: Selector,
    @inject(Records) private readonly records: Records,
    @inject(ApiSettings) private readonly settings: ApiSettings,
  ) {}

  async find(input: RoutesInput, naturalKeys: readonly string[], field: Field): Promise<RoutesResult[]> {
    const keys = checkedKeys(naturalKeys, this.settings);
    const wish = this.#wish(input, field);
    const childFilter = {
      bundle: input.childModelKey ? this.models.named(input.childModelKey).bundle : undefined,
      contexts: toContexts(input.childContexts, 'childContexts'),
    };
    const found = await this.records.find(this.models.named(input.modelKey), keys, wish, field);
    return found.map((selected, at) => ({
      ...toResult(keys[at]!, selected, wish),
      childFilter: input.includeChildren ? childFilter : undefined,
    }));
  }

  /** The canonical route, and then the other aliases and the redirects that the router takes to the same page. */
  async routes({ selected, wish }: RoutesResult, field: Field): Promise<object[]> {
    if (!selected?.entity.definition.links.canonical) return [];
    const { entity } = selected;
    const language = languageBelow(entity, field) ?? this.model.defaultLanguage;
    const systemPath = systemPathOf(entity);
    const [canonicalPath, aliases, [redirects]] = await Promise.all([
      this.router.pathOf(entity, field),
      this.lookups.aliasesOf(systemPath, field),
      this.loader.findBy(field, 'redirect', 'target', [systemPath]),
    ]);
    const spell = (path: string, query?: string): string =>
      encodePath(withPrefix(path, language, this.model)) + (query ? `?${query}` : '');
    const serves = (one: Entity): boolean => one.published && (one.language === language || isNeutral(one));
    const candidates = new Set([
      ...aliases.filter(serves).map((alias) => spell(alias.value<string>('alias')!)),
      ...redirects!
        .filter(serves)
        .map((one) => spell(one.value<string>('source')!, one.value<string>('source_query'))),
      ...(this.model.settings.site?.frontPage ? [spell('/')] : []),
    ]);
    candidates.delete(canonicalPath);
    const contexts = { ...wish.contexts, locale: language };
    const others = [...candidates].map(async (path) => {
      const { entity: page, redirect } = await this.router.match(path, field);
      if (page?.uuid !== entity.uuid) return [];
      return [
        { path, isCanonical: false, aliasStrategy: redirect ? 'REDIRECT' : 'ALIAS', canonicalPath, contexts },
      ];
    });
    const canonical = {
      path: canonicalPath,
      isCanonical: true,
      aliasStrategy: null,
      canonicalPath,
      contexts,
    };
    return [canonical, ...(await Promise.all(others)).flat()];
  }

  /** The targets of the entity's `children` fields, and then the entities whose `parent` field names it. */
  async children(
    { selected, wish, childFilter }: RoutesResult,
    field: Field,
  ): Promise<RoutesResult[] | null> {
    if (!childFilter) return null;
    if (!selected) return [];
    const { entity } = selected;
    const childWish = { ...wish, contexts: { ...wish.contexts, ...childFilter.contexts } };
    const listed = (this.models.of(entity)?.children ?? []).map(async ({ name }) => {
      const items = (await this.fields.items(entity, name, field, field)) ?? [];
      const targets = await this.fields.targets(entity, name, items, field);
      return Promise.all(targets.map((target) => this.selector.select(target, childWish, field)));
    });
    const pointing = this.models.all.map(async ({ entityType, bundle, parent }) => {
      if (parent?.target !== entity.entityType || parent.targetBundles?.includes(entity.bundle) === false)
        return [];
      const [holders] = await this.loader.findBy(field, entityType.id, parent.name, [entity.id]);
      const own = holders!.filter((holder) => holder.bundle === bundle.id);
      return (await Promise.all(own.map((holder) => this.selector.select(holder, childWish, field)))).filter(
        (child) =>
          child &&
          this.access.allowsField(parent, 'view', field, child.entity) &&
          child.entity.get(parent.name).some(({ target_id: id }) => id === entity.id),
      );
    });
    const all = (await Promise.all([...listed, ...pointing])).flat().filter((child) => child !== undefined);
    const dimensions = Object.keys(childFilter.contexts);
    const isWanted = ({ entity: child }: Selected): boolean =>
      (!childFilter.bundle || childFilter.bundle === this.models.of(child)?.bundle) &&
      (dimensions.length === 0 ||
        variantsOf(child).some((variant) => distance(variant, childFilter.contexts) !== undefined));
    return [...new Map(all.filter(isWanted).map((child) => [child.entity.uuid, child])).values()].map(
      (child) => toResult(this.records.identity(child.entity, field).naturalKey, child, childWish),
    );
  }

  /** A country narrows a bare language to its region, and brings the locale and contexts that it is set to. */
  #wish({ country: given, locale }: RoutesInput, field: Field): Wish {
    const country = given?.toUpperCase();
    const [, configured] =
      Object.entries(this.settings.value.countries).find(([code]) => code.toUpperCase() === country) ?? [];
    const language = locale || configured?.locale || field.language || this.model.defaultLanguage;
    if (!country) return { locale: language, contexts: {} };
    return {
      locale: /[-_]/.test(language) ? language : `${language}-${country}`,
      contexts: { country, ...configured?.contexts },
    };
  }
}

function toResult(naturalKey: string, selected: Selected | undefined, wish: Wish): RoutesResult {
  const { uuid = null, bundle = null } = selected?.entity ?? {};
  return { naturalKey, found: selected !== undefined, entityId: uuid, modelKey: bundle, selected, wish };
}
