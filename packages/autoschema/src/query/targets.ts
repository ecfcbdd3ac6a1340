import { type Field, inject, type Loader } from 'drupelet';
import {
  type Entity,
  type EntityId,
  type EntityQuery,
  Fields,
  languageBelow,
  Model,
  Queries,
} from 'drupelet/content';
import { GraphQLError } from 'graphql';
import type { Exposure } from '../exposure.js';
import type { PagedQuery } from './request.js';
import { listedResult, type QueryResult } from './results.js';

interface Selection {
  /** Without paging. */
  readonly query: EntityQuery;
  readonly among: readonly EntityId[];
}

/** Filters and sorts what a field refers to, with one query for all the hosts at a place. */
export class TargetQueries {
  readonly #loader: Loader<Selection, EntityId[]> = {
    name: 'query of references',
    key: (selection) => JSON.stringify(selection),
    load: (selections, field) => this.#select(selections, field),
  };

  constructor(
    @inject(Model) private readonly model: Model,
    @inject(Fields) private readonly fields: Fields,
    @inject(Queries) private readonly queries: Queries,
  ) {}

  result(host: Entity, name: string, paged: PagedQuery, exposure: Exposure): QueryResult {
    const { type, filters, sorts } = paged;
    const isPlain = filters.length + sorts.length === 0;
    if (!isPlain && this.model.type(type).hosted)
      throw new GraphQLError(`A ${type} is a part of its host, and cannot be filtered or sorted.`);

    return listedResult(paged, async (field, asked) => {
      const language = asked ?? languageBelow(host, field);
      const targets = await this.fields.references(host, name, field, { language });
      const byId = new Map(targets.filter((one) => exposure.bundleOf(one)).map((one) => [one.id, one]));
      if (isPlain || byId.size === 0) return [...byId.values()];
      const selection = { query: { type, filters, sorts, language }, among: [...byId.keys()] };
      return (await field.load(this.#loader, selection)).map((id) => byId.get(id)!);
    });
  }

  #select(selections: readonly Selection[], field: Field): Promise<(EntityId[] | Error)[]> {
    const groups = new Map<string, { ids: Set<EntityId>; ranks?: Promise<Map<EntityId, number>> }>();
    const members = selections.map(({ query, among }) => {
      const key = JSON.stringify(query);
      if (!groups.has(key)) groups.set(key, { ids: new Set() });
      for (const id of among) groups.get(key)!.ids.add(id);
      return groups.get(key)!;
    });
    return Promise.all(
      selections.map(({ query, among }, at) => {
        const group = members[at]!;
        return (group.ranks ??= this.#rank(query, [...group.ids], field)).then(
          (ranks) => among.filter((id) => ranks.has(id)).sort((a, b) => ranks.get(a)! - ranks.get(b)!),
          (error: Error) => error,
        );
      }),
    );
  }

  async #rank(query: EntityQuery, ids: readonly EntityId[], field: Field): Promise<Map<EntityId, number>> {
    const among = { field: this.model.type(query.type).keys.id, value: ids };
    const rows = await this.queries.rows(field, { ...query, filters: [among, ...(query.filters ?? [])] });
    return new Map(rows.map(({ id }, rank) => [id, rank]));
  }
}
