import { didYouMean } from 'drupelet';
import { type EntityType, type FieldDefinition, fieldsNamed } from '../model/definitions.js';
import { runCount, runQuery } from '../query/run.js';
import type { EntityQuery } from '../query/types.js';
import type { Session } from '../storage/database.js';
import {
  ownersOfRevisions,
  recordsById,
  recordsByRevision,
  recordsByUuid,
  recordsByValue,
  revisionIds,
  toId,
} from '../storage/read.js';
import { type EntityId, fold } from '../storage/record.js';
import type { Entity } from './entity.js';
import type { Kinds } from './kinds.js';

export interface LoadOptions {
  /** Gives null if there is no such translation. By default, the original. */
  readonly language?: string | undefined;
  /** By default, the default revision. */
  readonly revision?: number | 'latest' | undefined;
}

export type RevisionRef = readonly [id: EntityId, revision: number];

/**
 * Several lots must fit in V8's young generation. If one fills it, V8 takes what is made for each entity to be
 * long-lived, and a pass over a large site needs nearly twice the memory.
 */
const LOT = 80;

/** Reads entities for trusted code: it checks no access and records no cache tags. */
export class EntityReader {
  /** @internal */
  constructor(
    /** @internal */ protected readonly kinds: Kinds,
    /** @internal */ protected readonly session: Session,
  ) {}

  async load(type: string, id: EntityId, { language, revision }: LoadOptions = {}): Promise<Entity | null> {
    let [entity] = await this.loadMany(type, [id]);
    const wanted = revision === 'latest' ? entity?.latestRevisionId : revision;
    if (entity && wanted !== undefined && wanted !== entity.revisionId)
      [entity] = await this.loadRevisions(type, [[id, wanted]]);
    return (language === undefined ? entity : entity?.translation(language)) ?? null;
  }

  /** One entity or null for each id, in one statement. */
  async loadMany(typeId: string, ids: readonly EntityId[]): Promise<(Entity | null)[]> {
    const type = this.kinds.model.type(typeId);
    const wanted = ids.map((id) => toId(type, id));
    const valid = wanted.filter((id) => id !== undefined);
    if (valid.length === 0) return ids.map(() => null);
    const records = type.configTag
      ? this.kinds.configRecords(type)
      : await recordsById(this.session, type, valid);
    const found = new Map<unknown, Entity>();
    for (const record of records) found.set(record.id, this.kinds.snapshot(type, record));
    return wanted.map((id) => found.get(id) ?? null);
  }

  async loadByUuids(typeId: string, uuids: readonly string[]): Promise<(Entity | null)[]> {
    const type = this.kinds.model.type(typeId);
    const records = type.configTag
      ? this.kinds.configRecords(type)
      : await recordsByUuid(this.session, type, uuids);
    const found = new Map(records.map((record) => [record.uuid, this.kinds.snapshot(type, record)]));
    return uuids.map((uuid) => found.get(fold(uuid)) ?? null);
  }

  async loadRevisions(typeId: string, refs: readonly RevisionRef[]): Promise<(Entity | null)[]> {
    const type = this.kinds.model.type(typeId);
    const ids = refs.flatMap(([id]) => toId(type, id) ?? []);
    const records = await recordsByRevision(
      this.session,
      type,
      ids,
      refs.map(([, revision]) => revision).filter(Number.isSafeInteger),
    );
    const found = new Map(
      records.map((record) => [`${record.revision}:${record.id}`, this.kinds.snapshot(type, record)]),
    );
    return refs.map(([id, revision]) => found.get(`${revision}:${toId(type, id)}`) ?? null);
  }

  /** @internal An import can repeat a revision id that was given out here; the imported entity then wins. */
  async loadByRevisionIds(typeId: string, revisions: readonly number[]): Promise<(Entity | null)[]> {
    const type = this.kinds.model.type(typeId);
    const owners = await ownersOfRevisions(this.session, type, revisions.filter(Number.isSafeInteger));
    return this.loadRevisions(
      typeId,
      revisions.map((revision) => [owners.get(revision) ?? '', revision]),
    );
  }

  /** Oldest first. */
  async revisionIds(entity: Entity): Promise<number[]> {
    return (await this.revisionIdsOf([entity]))[0]!;
  }

  /** @internal The entities must be of one type. */
  revisionIdsOf(entities: readonly Entity[]): Promise<number[][]> {
    return revisionIds(
      this.session,
      entities[0]!.definition,
      entities.map(({ record }) => record.seq),
    );
  }

  /** For each value, the entities that have it in a field, in any translation, in order of id. Text is caseless. */
  async findBy(typeId: string, fieldName: string, values: readonly (string | number)[]): Promise<Entity[][]> {
    const type = this.kinds.model.type(typeId);
    const definition = storedField(type, fieldName);
    const records = await recordsByValue(this.session, type, definition, values);
    const found = new Map(values.map((value) => [fold(String(value)), [] as Entity[]]));
    for (const record of records.sort((a, b) => a.seq - b.seq)) {
      const entity = this.kinds.snapshot(type, record);
      for (const key of lookupKeys(entity, definition)) found.get(key)?.push(entity);
    }
    return values.map((value) => found.get(fold(String(value)))!);
  }

  /** The ids that match. Without a `limit`, all of them. */
  async query(query: EntityQuery): Promise<EntityId[]> {
    return (await runQuery(this.session, this.kinds.model, query)).map(({ id }) => id);
  }

  count(query: EntityQuery): Promise<number> {
    return runCount(this.session, this.kinds.model, query);
  }

  /** Every entity that matches, in order of id, a few dozen at a time. */
  async *stream(query: Omit<EntityQuery, 'sorts' | 'offset' | 'limit' | 'after'>): AsyncGenerator<Entity[]> {
    for (let after: EntityQuery['after']; ;) {
      const rows = await runQuery(this.session, this.kinds.model, { ...query, after, limit: LOT });
      if (rows.length === 0) return;
      after = rows.at(-1)!.position;
      yield (
        await this.loadMany(
          query.type,
          rows.map(({ id }) => id),
        )
      ).filter((entity) => entity !== null);
    }
  }
}

export function storedField(type: EntityType, name: string): FieldDefinition {
  const [definition] = fieldsNamed(type, name);
  if (definition && !definition.identity && !definition.computed) return definition;
  throw new Error(
    `"${type.id}" has no stored field "${name}".${definition ? '' : didYouMean(name, type.baseFields.keys())}`,
  );
}

/** The folded main values of a field, over all translations. */
export function lookupKeys({ record }: Entity, { name, mainProperty }: FieldDefinition): Set<string> {
  const items = Object.values(record.translations).flatMap((values) => values[name] ?? []);
  return new Set(items.map((item) => fold(String(item[mainProperty]))));
}
