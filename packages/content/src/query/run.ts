import { GraphQLError } from 'graphql';
import { type RawBuilder, sql } from 'kysely';
import type { EntityType } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { Session } from '../storage/database.js';
import { type EntityId, storable } from '../storage/record.js';
import { all, Fragments, type Predicate, ref } from './fragments.js';
import { compareValue, type Comparison, isSeekable } from './operators.js';
import { beyond, orderBy, type Term } from './order.js';
import { leafOf, type PathStep } from './paths.js';
import type { Condition, EntityQuery, Filter, Position, QueryGuard } from './types.js';

/** A condition with fewer matches than this is answered by reading them all. */
const FEW = 400;
const MOST_SORTS = 10;

export interface QueryRow {
  readonly id: EntityId;
  /** The translation that the query went by. */
  readonly language: string;
  readonly position: Position;
}

export function runQuery(
  session: Session,
  model: Model,
  query: EntityQuery,
  guard?: QueryGuard,
): Promise<QueryRow[]> {
  return new Statement(session, model, query, guard).rows();
}

export function runCount(
  session: Session,
  model: Model,
  query: EntityQuery,
  guard?: QueryGuard,
): Promise<number> {
  return new Statement(session, model, query, guard).count();
}

interface Seekable {
  readonly step: PathStep;
  readonly comparison: Comparison;
  readonly candidates: RawBuilder<unknown>;
}

/**
 * One query over the translation table, `t`, with one row for each entity.
 *
 * All fields share one index table, so a database's statistics say little about any one of them, and the way to
 * start is chosen here. If a quick count finds that some condition has few matches, the query starts from those.
 * Otherwise it walks an index that is already in the order asked for, and stops when the page is full.
 */
class Statement {
  readonly #type: EntityType;
  readonly #fragments: Fragments;
  readonly #where: Predicate;
  readonly #seekable: Seekable[];

  constructor(
    private readonly session: Session,
    model: Model,
    private readonly query: EntityQuery,
    guard: QueryGuard | undefined,
  ) {
    const type = (this.#type = model.type(query.type));
    const fragments = (this.#fragments = new Fragments(session.engine, model, guard));
    const { bundles = [], filters = [] } = query;
    if (type.configTag) throw new GraphQLError(`A ${type.id} is part of the model, and cannot be queried.`);
    if (bundles.length > 0 && !type.keys.bundle)
      throw new GraphQLError('No bundles defined for given entity type.');
    this.#where = all([
      sql`t.type = ${type.id}`,
      bundles.length === 1
        ? sql`t.bundle = ${storable(bundles[0]!)}`
        : bundles.length > 0 && session.engine.oneOf(sql`(t.bundle || '')`, bundles.map(storable)),
      this.#isChosenTranslation(),
      fragments.visible(type, 't'),
      ...filters.map((filter) => fragments.filter(type, filter, 't')),
    ]);
    this.#seekable = required(filters).flatMap((condition) => {
      const { step, comparison } = fragments.parse(type, condition);
      const candidates = isSeekable(comparison) && fragments.candidates(step, comparison);
      return candidates ? { step, comparison, candidates } : [];
    });
  }

  async count(): Promise<number> {
    const start = (await this.#fewest()) ?? undefined;
    const { rows } = await sql<{
      n: number;
    }>`select count(*) as n from drupelet_translation t where ${all([start, this.#where])}`.execute(
      this.session.db,
    );
    return rows[0]!.n;
  }

  async rows(): Promise<QueryRow[]> {
    const { sorts = [], limit, backwards } = this.query;
    if (sorts.length > MOST_SORTS) throw new GraphQLError(`A query may have ${MOST_SORTS} sorts.`);
    const steps = sorts.map((sort) => this.#fragments.path(this.#type, sort.field, 'sort'));
    const terms = steps.map((step, at): Term => ({
      value: this.#fragments.value(step, 't', sorts[at]!.language),
      isText: leafOf(step).kind === 'string',
      descending: String(sorts[at]!.direction).toLowerCase() === 'desc',
      nullable: !step.field.identity,
    }));
    const byId = (value: RawBuilder<unknown>): Term => ({
      value,
      isText: false,
      descending: false,
      nullable: false,
    });
    const plainly = (start?: Predicate): Promise<QueryRow[]> =>
      this.#select(sql`drupelet_translation t`, start, [...terms, byId(sql`t.seq`)]);

    const equality = this.#seekable.find(
      ({ step, comparison }) => comparison.operator === '=' && !step.next && !step.field.identity,
    );
    const isOnlyWay = equality && this.#seekable.length === 1 && sorts.length === 0;
    const few = isOnlyWay ? undefined : await this.#fewest();
    if (few) return plainly(few);

    const { orderedJoin } = this.session.engine;
    const joined = sql`drupelet_value w ${orderedJoin} drupelet_translation t on t.type = w.type and t.seq = w.seq`;
    if (sorts.length === 0 && equality) {
      const matches = all([
        this.#fragments.isOf(equality.step, 'w'),
        compareValue(this.session.engine, 'w', equality.comparison),
      ]);
      return this.#select(joined, all([matches, this.#isFirstMatch(equality)]), [byId(sql`w.seq`)]);
    }
    const [first] = steps;
    if (
      !first ||
      first.next ||
      first.field.identity ||
      sorts[0]!.language ||
      limit === undefined ||
      backwards
    )
      return plainly();

    const value = ref('w', terms[0]!.isText ? 'txt' : 'num');
    const walk = all([
      this.#fragments.isOf({ ...first, delta: first.delta ?? 0 }, 'w'),
      sql`w.language = t.language and ${value} is not null`,
    ]);
    const rows = await this.#select(joined, walk, [
      { ...terms[0]!, value, nullable: false },
      ...terms.slice(1),
      byId(sql`w.seq`),
    ]);
    // The index lacks the entities that have no value. They come last, so only a short page can be missing some.
    return rows.length === limit ? rows : plainly();
  }

  async #select(
    from: RawBuilder<unknown>,
    start: Predicate | undefined,
    terms: readonly Term[],
  ): Promise<QueryRow[]> {
    const { after, before, backwards = false, limit = Number.MAX_SAFE_INTEGER, offset = 0 } = this.query;
    const type = this.#type;
    const id =
      type.idType === 'integer'
        ? sql`t.seq`
        : sql`(select id from drupelet_entity where type = t.type and seq = t.seq)`;
    const columns = terms.map(({ value }, at) => sql`${value} as ${sql.id(`s${at}`)}`);
    const where = all([
      start,
      this.#where,
      after && beyond(terms, after, 'after'),
      before && beyond(terms, before, 'before'),
    ]);
    const { rows } = await sql<Record<string, string | number>>`
      select ${id} as id, t.language, ${sql.join(columns)} from ${from}
      where ${where} order by ${orderBy(terms, backwards)} limit ${limit} offset ${offset}`.execute(
      this.session.db,
    );
    const found = rows.map((row) => ({
      id: row.id!,
      language: row.language as string,
      position: terms.map((_term, at) => row[`s${at}`] ?? null),
    }));
    return backwards ? found.reverse() : found;
  }

  /** A predicate that starts the query from a short list of candidates, if there is one. */
  async #fewest(): Promise<Predicate | undefined> {
    const { db, engine } = this.session;
    if (this.#seekable.length === 0 && !this.query.sorts?.length) return undefined;
    const everyone = sql`select seq from drupelet_entity where type = ${this.#type.id}`;
    const options = [...this.#seekable.map(({ candidates }) => candidates), everyone];
    const counts = options.map(
      (option, at) => sql`(select count(*) from (${option} limit ${sql.lit(FEW)}) c) as ${sql.id(`c${at}`)}`,
    );
    const found = Object.values(
      (await sql<Record<string, number>>`select ${sql.join(counts)}`.execute(db)).rows[0]!,
    );
    const least = Math.min(...found);
    return least < FEW ? engine.drivenBy(sql`t.seq`, options[found.indexOf(least)]!) : undefined;
  }

  /** An entity can have a value in several items and translations, and must be listed once. */
  #isFirstMatch({ step, comparison }: Seekable): Predicate {
    const { engine } = this.session;
    const earlier = all([
      this.#fragments.isOf(step, 'x'),
      compareValue(engine, 'x', comparison),
      sql`x.seq = w.seq and (x.language, x.delta) < (w.language, w.delta)`,
    ]);
    return sql`not exists (select 1 from drupelet_value x where ${earlier} ${engine.fence})`;
  }

  #isChosenTranslation(): Predicate {
    const fragments = this.#fragments;
    const { language } = this.query;
    const languages = [...new Set(this.query.languages?.map(storable))];
    if (languages.length === 0)
      return language === undefined
        ? sql`t.is_default = 1`
        : fragments.served('t', sql`${storable(language)}`);
    if (languages.length === 1) return sql`t.language = ${languages[0]}`;
    if (languages.length > 200) throw new GraphQLError('A query may name 200 languages.');
    const other = fragments.alias();
    const rank = (row: string): RawBuilder<unknown> =>
      sql`case ${ref(row, 'language')} ${sql.join(
        languages.map((code, at) => sql`when ${code} then ${sql.lit(at)}`),
        sql` `,
      )} end`;
    const better = fragments.sibling(
      't',
      other,
      all([sql`${rank(other)} < ${rank('t')}`, fragments.visible(this.#type, other)]),
    );
    return sql`${rank('t')} is not null and not ${better}`;
  }
}

/** The conditions that every match must meet. */
function required(filters: readonly Filter[]): Condition[] {
  return filters.flatMap((filter) => ('and' in filter ? required(filter.and) : 'or' in filter ? [] : filter));
}
