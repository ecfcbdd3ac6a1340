import type { Field, Loader, MaybePromise } from 'drupelet';
import type { Access } from '../access/access.js';
import type { EntityReader } from '../entities/reader.js';
import { listTag } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { Session } from '../storage/database.js';
import { type QueryRow, runCount, runQuery } from './run.js';
import type { EntityQuery, QueryGuard } from './types.js';

const SCAN_PAGE = 500;

type Request = readonly [kind: 'rows' | 'count', query: EntityQuery, access: boolean];

/**
 * Runs entity queries for a client: with access applied before paging and counting, with cache tags recorded,
 * in the field's language, and once for each operation however often they are asked.
 */
export class Queries {
  readonly #model: Model;
  readonly #session: Session;
  readonly #reader: EntityReader;
  readonly #access: Access;
  readonly #loader: Loader<Request, QueryRow[] | number> = {
    name: 'entity query',
    key: (request) => JSON.stringify(request),
    load: (requests, field) =>
      Promise.all(requests.map((request) => this.#run(request, field).catch((error: Error) => error))),
  };

  /** @internal */
  constructor(model: Model, session: Session, reader: EntityReader, access: Access) {
    this.#model = model;
    this.#session = session;
    this.#reader = reader;
    this.#access = access;
  }

  rows(field: Field, query: EntityQuery, { access = true } = {}): MaybePromise<QueryRow[]> {
    return field.load(this.#loader, ['rows', query, access]) as MaybePromise<QueryRow[]>;
  }

  count(
    field: Field,
    { type, filters, bundles, languages, language }: EntityQuery,
    { access = true } = {},
  ): MaybePromise<number> {
    return field.load(this.#loader, [
      'count',
      { type, filters, bundles, languages, language },
      access,
    ]) as MaybePromise<number>;
  }

  async #run([kind, given, access]: Request, field: Field): Promise<QueryRow[] | number> {
    const query = { ...given, language: given.language ?? field.language };
    const type = this.#model.type(query.type);
    field.addCacheTags(
      query.bundles?.length ? query.bundles.map((bundle) => listTag(type, bundle)) : [listTag(type)],
    );
    const rules = access ? this.#access.queryGuard(field) : OPEN;
    const guard: QueryGuard = {
      mayView: (definition) => rules.mayView(definition),
      visibility(other, via) {
        if (via) field.addCacheTags([listTag(other)]);
        return rules.visibility(other, via);
      },
    };
    if (access && this.#access.needsScan(type)) return this.#scan(kind, query, guard, field);
    return (kind === 'rows' ? runQuery : runCount)(this.#session, this.#model, query, guard);
  }

  /** A hook that can judge only loaded entities leaves no way but to show it each candidate. */
  async #scan(
    kind: Request[0],
    query: EntityQuery,
    guard: QueryGuard,
    field: Field,
  ): Promise<QueryRow[] | number> {
    const { offset = 0, limit = Infinity, backwards } = query;
    const allowed: QueryRow[] = [];
    for (let from: Partial<EntityQuery> = {}; allowed.length < offset + limit;) {
      const page = await runQuery(
        this.#session,
        this.#model,
        { ...query, ...from, offset: 0, limit: SCAN_PAGE },
        guard,
      );
      if (backwards) page.reverse();
      const entities = await this.#reader.loadMany(
        query.type,
        page.map(({ id }) => id),
      );
      const verdicts = await Promise.all(
        entities.map(
          async (entity, at) =>
            entity && this.#access.allows(entity.inLanguage(page[at]!.language), 'view', field),
        ),
      );
      allowed.push(...page.filter((_row, at) => verdicts[at]));
      if (page.length < SCAN_PAGE) break;
      from = { [backwards ? 'before' : 'after']: page.at(-1)!.position };
    }
    if (kind === 'count') return allowed.length;
    const rows = allowed.slice(offset, offset + limit);
    return backwards ? rows.reverse() : rows;
  }
}

const OPEN: QueryGuard = { visibility: () => ({ grants: [{}], filters: [] }), mayView: () => true };
