import { number, text } from '../php/values.js';
import type { StoredType } from '../site/entity-types.js';
import type { Parameter, Row } from '../source/connection.js';
import { isOneOf, type Source } from '../source/source.js';

const PAGE = 250;
/** A batch ends once it has this many revisions, so that long histories do not fill the memory. */
const MOST_REVISIONS = 1000;

/** All that the tables hold of one entity, by table. */
export type EntityRows = ReadonlyMap<string, readonly Row[]>;

export async function countEntities(source: Source, { keys, tables }: StoredType): Promise<number> {
  const [row] = await source.query(`select count([${keys.id}]) as total from {${tables.base}}`);
  return Number(row!.total);
}

/** Streams a type's entities in order of id, reading each table once for each batch. */
export async function* readRows(source: Source, type: StoredType): AsyncGenerator<EntityRows[]> {
  const { keys, tables, hasTextIds } = type;
  const column = `[${keys.id}${hasTextIds ? ':text' : ''}]`;
  const idOf = (value: unknown): Parameter => (hasTextIds ? (text(value) ?? '') : Number(value));

  for (let after: Parameter[] = []; ;) {
    const page = await source.query(
      `select * from {${tables.base}} ${after.length > 0 ? `where ${column} > ?` : ''} order by ${column} limit ${PAGE}`,
      after,
    );
    if (page.length === 0) return;
    const bases = new Map(page.map((row) => [idOf(row[keys.id]), row]));
    after = [idOf(page.at(-1)![keys.id])];
    for (const ids of await batchesOf(source, type, [...bases.keys()], idOf)) {
      const entities = new Map(ids.map((id) => [id, new Map([[tables.base, [bases.get(id)!]]])]));
      for (const [table, idColumn] of otherTables(type)) {
        for (const row of await source.select(table, { [idColumn]: ids })) {
          const rows = entities.get(idOf(row[idColumn]));
          if (rows && !rows.get(table)?.push(row)) rows.set(table, [row]);
        }
      }
      yield [...entities.values()];
    }
  }
}

/** Each with the column that names the entity. */
function otherTables({ keys, tables, fields }: StoredType): (readonly [string, string])[] {
  const shared = [tables.data, tables.revision, tables.revisionData];
  const dedicated = [...fields.values()].flatMap(({ table, revisionTable }) => [table, revisionTable]);
  return [
    ...shared.flatMap((table) => (table ? [[table, keys.id] as const] : [])),
    ...dedicated.flatMap((table) => (table ? [[table, 'entity_id'] as const] : [])),
  ];
}

async function batchesOf(
  source: Source,
  { keys, tables, hasTextIds }: StoredType,
  ids: Parameter[],
  idOf: (value: unknown) => Parameter,
): Promise<Parameter[][]> {
  if (!tables.revision) return [ids];
  const rows = await source.query(
    `select [${keys.id}${hasTextIds ? ':text' : ''}] as entity, count(*) as total from {${tables.revision}} where ${isOneOf(keys.id, ids)} group by 1`,
    ids,
  );
  const counts = new Map(rows.map(({ entity, total }) => [idOf(entity), number(total)]));
  const batches: Parameter[][] = [];
  let room = 0;
  for (const id of ids) {
    if (room <= 0) {
      batches.push([]);
      room = MOST_REVISIONS;
    }
    batches.at(-1)!.push(id);
    room -= counts.get(id) ?? 1;
  }
  return batches;
}
