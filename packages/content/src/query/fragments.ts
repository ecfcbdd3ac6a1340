import { GraphQLError } from 'graphql';
import { type RawBuilder, sql, type SqlBool } from 'kysely';
import type { EntityType } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { Engine } from '../storage/engine.js';
import { storable } from '../storage/record.js';
import { compare, compareValue, type Comparison, toComparison } from './operators.js';
import { leafOf, type PathStep, resolvePath } from './paths.js';
import type { Condition, Filter, Grant, QueryGuard } from './types.js';

export type Predicate = RawBuilder<SqlBool>;

const MOST_CONDITIONS = 100;
const TRUE: Predicate = sql`1 = 1`;

export function all(parts: readonly (Predicate | false | undefined)[]): Predicate {
  const given = parts.filter((part): part is Predicate => Boolean(part) && part !== TRUE);
  return given.length === 0 ? TRUE : sql`(${sql.join(given, sql` and `)})`;
}

export function any(parts: readonly Predicate[]): Predicate {
  if (parts.includes(TRUE)) return TRUE;
  return parts.length === 0 ? sql`1 = 0` : sql`(${sql.join(parts, sql` or `)})`;
}

export const ref = (alias: string, column: string): RawBuilder<unknown> => sql.ref(`${alias}.${column}`);

/**
 * Builds the SQL fragments of one query. An alias that it is given names a row of the translation table; every
 * translation that a fragment reads, also through a reference, is one that the guard lets the user view.
 */
export class Fragments {
  #aliases = 0;
  #conditions = 0;

  constructor(
    readonly engine: Engine,
    private readonly model: Model,
    private readonly guard: QueryGuard | undefined,
  ) {}

  alias(): string {
    return `a${++this.#aliases}`;
  }

  path(type: EntityType, path: string, use: 'filter' | 'sort'): PathStep {
    return resolvePath(this.model, type, path, use, this.guard);
  }

  visible(type: EntityType, row: string, via?: PathStep): Predicate {
    if (!this.guard) return TRUE;
    const { grants, filters } = this.guard.visibility(type, via && { leaf: via.field });
    // What a grant or a hook asks about is not the user's doing, so it may be any field.
    const trusted = new Fragments(this.engine, this.model, undefined);
    trusted.alias = () => this.alias();
    return all([
      any(grants.map((grant) => trusted.#grant(type, grant, row))),
      ...filters.map((filter) => trusted.filter(type, filter, row)),
    ]);
  }

  filter(type: EntityType, filter: Filter, row: string): Predicate {
    if (typeof filter !== 'object' || filter === null)
      throw new GraphQLError('A condition must be an object with a "field".');
    if (++this.#conditions > MOST_CONDITIONS)
      throw new GraphQLError(`A query may have ${MOST_CONDITIONS} conditions.`);
    if ('and' in filter) return all(filter.and.map((inner) => this.filter(type, inner, row)));
    if ('or' in filter) return any(filter.or.map((inner) => this.filter(type, inner, row)));
    const { step, comparison } = this.parse(type, filter);
    if (comparison.operator !== 'IS NULL') return this.#holds(step, comparison, row, filter.language);
    return sql`not ${this.#holds(step, { ...comparison, operator: 'IS NOT NULL' }, row, filter.language)}`;
  }

  parse(type: EntityType, condition: Condition): { step: PathStep; comparison: Comparison } {
    const step = this.path(type, condition.field, 'filter');
    return { step, comparison: toComparison(condition, leafOf(step)) };
  }

  /** Selects, through the indexes, the numbers of at least those entities for which a comparison holds. */
  candidates(step: PathStep, comparison: Comparison): RawBuilder<unknown> | undefined {
    const { type, field, next } = step;
    const row = this.alias();
    if (field.identity) {
      if (field.identity !== 'id' && field.identity !== 'uuid') return undefined;
      const column = ref(row, field.identity === 'id' && type.idType === 'integer' ? 'seq' : field.identity);
      if (field.identity === 'id' && type.idType === 'string') return undefined;
      return sql`select ${ref(row, 'seq')} from drupelet_entity ${sql.id(row)} where ${ref(row, 'type')} = ${type.id} and ${compare(this.engine, column, comparison)}`;
    }
    const targets = next?.type.idType === 'integer' ? this.candidates(next, comparison) : undefined;
    if (next && !targets) return undefined;
    const matches = targets
      ? sql<SqlBool>`${ref(row, 'num')} is not null and ${this.engine.drivenBy(ref(row, 'num'), targets)}`
      : compareValue(this.engine, row, comparison);
    return sql`select ${ref(row, 'seq')} from drupelet_value ${sql.id(row)} where ${all([this.isOf(step, row), matches])}`;
  }

  /** The value that a path has for a translation: that of its first item, or of the one it names. */
  value(step: PathStep, row: string, language?: string | null): RawBuilder<unknown> {
    if (step.field.identity) return this.#identity(step, row);
    const [item, target] = [this.alias(), this.alias()];
    const where = all([
      this.isOf({ ...step, delta: step.delta ?? 0 }, item),
      sql`${ref(item, 'seq')} = ${ref(row, 'seq')}`,
      sql`${ref(item, 'language')} = ${language ? storable(language) : ref(row, 'language')}`,
      Boolean(language) && this.#isOfVisibleTranslation(step.type, item),
    ]);
    if (!step.next)
      return sql`(select ${ref(item, step.kind === 'string' ? 'txt' : 'num')} from drupelet_value ${sql.id(item)} where ${where})`;
    const { next } = step;
    return sql`(select ${this.value(next, target)} from ${this.#joinTarget(step, item, target)}
      where ${all([where, this.served(target, ref(row, 'language')), this.visible(next.type, target, next)])})`;
  }

  /** Whether a row is the translation in a language or, if there is none, the original. */
  served(row: string, language: RawBuilder<unknown>): Predicate {
    const other = this.alias();
    const translated = this.sibling(row, other, sql`${ref(other, 'language')} = ${language}`);
    return sql`(${ref(row, 'language')} = ${language} or (${ref(row, 'is_default')} = 1 and not ${translated}))`;
  }

  /** Whether the row's entity has a translation, named `other`, for which a predicate holds. */
  sibling(row: string, other: string, predicate: Predicate): Predicate {
    return sql`exists (select 1 from drupelet_translation ${sql.id(other)}
      where ${ref(other, 'type')} = ${ref(row, 'type')} and ${ref(other, 'seq')} = ${ref(row, 'seq')} and ${predicate} ${this.engine.fence})`;
  }

  /** Whether a row of the value index belongs to a step's field and property. */
  isOf({ type, field, property, delta }: PathStep, item: string): Predicate {
    return all([
      sql`${ref(item, 'type')} = ${type.id}`,
      sql`${ref(item, 'path')} = ${`${field.name}.${property}`}`,
      delta !== undefined && sql`${ref(item, 'delta')} = ${delta}`,
    ]);
  }

  /** Whether some visible translation of the row's entity matches. */
  #holds(step: PathStep, comparison: Comparison, row: string, language?: string | null): Predicate {
    const { identity } = step.field;
    if (identity && identity !== 'language' && identity !== 'isDefaultLanguage')
      return this.#matches(step, comparison, row);
    const other = this.alias();
    const inLanguage = Boolean(language) && sql<SqlBool>`${ref(other, 'language')} = ${storable(language!)}`;
    return this.sibling(
      row,
      other,
      all([inLanguage, this.visible(step.type, other), this.#matches(step, comparison, other)]),
    );
  }

  /** Whether this very translation matches. */
  #matches(step: PathStep, comparison: Comparison, row: string): Predicate {
    if (step.field.identity) {
      const column = this.#identity(step, row);
      return sql`(${compare(this.engine, comparison.isText && step.field.identity !== 'uuid' ? sql`lower(${column})` : column, comparison)})`;
    }
    const [item, target] = [this.alias(), this.alias()];
    const { next } = step;
    const own = [
      this.isOf(step, item),
      sql<SqlBool>`${ref(item, 'seq')} = ${ref(row, 'seq')} and ${ref(item, 'language')} = ${ref(row, 'language')}`,
    ];
    const test = next
      ? [this.visible(next.type, target, next), this.#matches(next, comparison, target)]
      : [compareValue(this.engine, item, comparison)];
    const from = next ? this.#joinTarget(step, item, target) : sql`drupelet_value ${sql.id(item)}`;
    return sql`exists (select 1 from ${from} where ${all([...own, ...test])} ${this.engine.fence})`;
  }

  #joinTarget({ next }: PathStep, item: string, target: string): RawBuilder<unknown> {
    const { type } = next!;
    const seq =
      type.idType === 'integer'
        ? sql`cast(${ref(item, 'num')} as bigint)`
        : sql`(select min(seq) from drupelet_entity where type = ${type.id} and lower(id) = ${ref(item, 'txt')})`;
    return sql`drupelet_value ${sql.id(item)} ${this.engine.orderedJoin} drupelet_translation ${sql.id(target)}
      on ${ref(target, 'type')} = ${type.id} and ${ref(target, 'seq')} = ${seq}`;
  }

  #isOfVisibleTranslation(type: EntityType, item: string): Predicate {
    const other = this.alias();
    return this.sibling(
      item,
      other,
      all([sql`${ref(other, 'language')} = ${ref(item, 'language')}`, this.visible(type, other)]),
    );
  }

  #identity({ type, field: { identity } }: PathStep, row: string): RawBuilder<unknown> {
    if (identity === 'bundle' || identity === 'language') return ref(row, identity);
    if (identity === 'isDefaultLanguage') return sql`cast(${ref(row, 'is_default')} as bigint)`;
    if (identity === 'id' && type.idType === 'integer') return ref(row, 'seq');
    return sql`(select ${sql.id(identity!)} from drupelet_entity where type = ${type.id} and seq = ${ref(row, 'seq')})`;
  }

  #grant(type: EntityType, { published, owner, id, bundles, field }: Grant, row: string): Predicate {
    const test =
      field?.prefix === undefined
        ? { operator: '=', value: true }
        : { operator: 'STARTS_WITH', value: field.prefix };
    const parsed = field && this.parse(type, { field: field.name, ...test });
    return all([
      published && sql`${ref(row, 'published')} = 1`,
      owner !== undefined && sql`${ref(row, 'owner')} = ${storable(owner)}`,
      id !== undefined && sql`${ref(row, 'seq')} = ${id}`,
      bundles && this.engine.oneOf(ref(row, 'bundle'), bundles),
      parsed && this.#matches(parsed.step, parsed.comparison, row),
    ]);
  }
}
