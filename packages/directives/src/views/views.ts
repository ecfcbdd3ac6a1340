import { ConfigurationError, didYouMean, type Field } from 'drupelet';
import {
  Access,
  type Entity,
  EntityLoader,
  type EntityQuery,
  type FieldDefinition,
  isReference,
  Model,
  parseSettings,
  Queries,
} from 'drupelet/content';
import type { Site } from '../site.js';
import { queryFor } from './arguments.js';
import { type ViewSettings, viewsSchema } from './settings.js';

const MOST_OPTIONS = 1000;

interface Option {
  readonly value: string;
  readonly label: string;
}

export interface ViewResult {
  readonly rows: readonly Entity[];
  readonly total: number;
  readonly filters: Readonly<Record<string, readonly Option[]>>;
}

/** The named queries of `@drupalView`. */
export class Views {
  all: ReadonlyMap<string, ViewSettings> = new Map();

  constructor(
    private readonly site: Site,
    private readonly given: unknown,
  ) {}

  /** Reads the settings. @throws {ConfigurationError} */
  check(): void {
    const parsed = parseSettings(viewsSchema, this.given, 'The views of directives()');
    this.all = new Map(Object.entries(parsed.value));
    const problems = [...this.all].flatMap(([id, view]) =>
      this.#mistakesIn(view).map((mistake) => `${parsed.locate([id])}: ${mistake}`),
    );
    if (problems.length > 0) throw new ConfigurationError(problems);
  }

  async run(id: string, args: string, field: Field): Promise<ViewResult | null> {
    const view = this.all.get(id);
    if (!view) throw new Error(`There is no view "${id}".${didYouMean(id, this.all.keys())}`);
    if (view.permission !== undefined && !field.hasPermission(view.permission)) return null;
    const query = queryFor(view, args);
    const [rows, total, filters] = await Promise.all([
      this.#load(query, field),
      this.site.get(Queries).count(field, query),
      this.#filtersOf(view, field),
    ]);
    return { rows, total, filters };
  }

  async #load(query: EntityQuery, field: Field): Promise<Entity[]> {
    const rows = await this.site.get(Queries).rows(field, query);
    const ids = rows.map(({ id }) => id);
    const found = await this.site.get(EntityLoader).loadMany(field, query.type, ids);
    const translated = found.map((entity, at) => entity?.translation(rows[at]!.language));
    return this.site.get(Access).filter(translated, 'view', field);
  }

  async #filtersOf(view: ViewSettings, field: Field): Promise<Record<string, Option[]>> {
    const entries = Object.entries(view.exposedFilters ?? {}).map(async ([key, filter]) => {
      const [name, property] = filter.field.split('.');
      const definition = this.#fieldsOf(view).get(name!)!;
      const isMain = property === undefined || property === definition.mainProperty;
      return [key, isMain ? await this.#optionsOf(definition, field) : []] as const;
    });
    return Object.fromEntries(await Promise.all(entries));
  }

  async #optionsOf(definition: FieldDefinition, field: Field): Promise<Option[]> {
    if (!this.site.get(Access).allowsField(definition, 'view', field)) return [];
    if (!isReference(definition)) {
      const allowed = definition.allowedValues ?? [];
      const pairs = Array.isArray(allowed) ? allowed.map((value) => [value, value]) : Object.entries(allowed);
      return pairs.map(([value, label]) => ({ value: String(value), label: String(label) }));
    }
    const { id: type, keys, baseFields, configTag } = this.site.get(Model).type(definition.target);
    if (configTag) return [];
    const sorts = ['weight', keys.label].flatMap((name) =>
      name && baseFields.has(name) ? { field: name } : [],
    );
    const targets = await this.#load(
      { type, bundles: definition.targetBundles, sorts, limit: MOST_OPTIONS },
      field,
    );
    return targets.map(({ id, label }) => ({ value: String(id), label: label ?? '' }));
  }

  #fieldsOf({ type, bundles }: ViewSettings): Map<string, FieldDefinition> {
    const { baseFields, bundles: all } = this.site.get(Model).type(type);
    const used = [...all.values()].filter(({ id }) => bundles?.includes(id) ?? true);
    return new Map([...baseFields, ...used.flatMap(({ fields }) => [...fields])]);
  }

  #mistakesIn(view: ViewSettings): string[] {
    if (!this.site.has(Model)) return ['a view needs the module "content", which the app does not have.'];
    const { entityTypes } = this.site.get(Model);
    const type = entityTypes.get(view.type);
    if (!type) return [`there is no entity type "${view.type}".${didYouMean(view.type, entityTypes.keys())}`];
    const { filters = [], sorts = [], exposedFilters = {}, contextualFilters = [], bundles = [] } = view;
    const paths = [...filters, ...sorts, ...Object.values(exposedFilters)].map(({ field }) => field);
    const unknown = (noun: string, names: readonly string[], known: ReadonlyMap<string, unknown>): string[] =>
      names
        .filter((name) => !known.has(name))
        .map((name) => `${view.type} has no ${noun} "${name}".${didYouMean(name, known.keys())}`);
    const fields = [...paths, ...contextualFilters].map((path) => path.split('.')[0]!);
    return [...unknown('bundle', bundles, type.bundles), ...unknown('field', fields, this.#fieldsOf(view))];
  }
}
