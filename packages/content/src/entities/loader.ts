import { andThen, type Field, type Loader, type MaybePromise } from 'drupelet';
import { entityTag, type FieldDefinition, listTag } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import { type EntityId, fold } from '../storage/record.js';
import type { Entity } from './entity.js';
import { type EntityReader, type RevisionRef, storedField } from './reader.js';
import { draftsTag, lookupTag } from './tags.js';

type Found = MaybePromise<(Entity | null)[]>;

/**
 * Loads entities inside a producer: batched with the rest of the operation, and with the cache tags of whatever
 * is found or missing recorded. It checks no access; `Access` does.
 */
export class EntityLoader {
  readonly #model: Model;
  readonly #reader: EntityReader;
  readonly #loaders = new Map<string, Loader<never, unknown>>();

  /** @internal */
  constructor(model: Model, reader: EntityReader) {
    this.#model = model;
    this.#reader = reader;
  }

  load(field: Field, type: string, id: EntityId): MaybePromise<Entity | null> {
    return andThen(this.loadMany(field, type, [id]), ([entity]) => entity!);
  }

  loadMany(field: Field, type: string, ids: readonly EntityId[]): Found {
    const loader = this.#loader<EntityId, Entity | null>(
      type,
      'id',
      (keys) => this.#reader.loadMany(type, keys),
      String,
    );
    return this.#recorded(field, type, field.loadMany(loader, ids));
  }

  loadByUuids(field: Field, type: string, uuids: readonly string[]): Found {
    const loader = this.#loader<string, Entity | null>(type, 'UUID', (keys) =>
      this.#reader.loadByUuids(type, keys),
    );
    return this.#recorded(field, type, field.loadMany(loader, uuids));
  }

  loadRevisions(field: Field, type: string, refs: readonly RevisionRef[]): Found {
    const loader = this.#loader<RevisionRef, Entity | null>(type, 'revision', (keys) =>
      this.#reader.loadRevisions(type, keys),
    );
    // A new draft ends the entity's tag and no list's.
    field.addCacheTags(refs.map(([id]) => entityTag(this.#model.type(type), id)));
    return this.#recorded(field, type, field.loadMany(loader, refs));
  }

  /** For references that name a revision but not its entity. */
  loadByRevisionIds(field: Field, type: string, revisions: readonly number[]): Found {
    const loader = this.#loader<number, Entity | null>(type, 'revision id', (keys) =>
      this.#reader.loadByRevisionIds(type, keys),
    );
    // Nothing is tagged with the id of a revision that is yet to be saved as a draft.
    return andThen(this.#recorded(field, type, field.loadMany(loader, revisions)), (entities) => {
      if (entities.includes(null)) field.addCacheTags([draftsTag(type)]);
      return entities;
    });
  }

  /** Oldest first. */
  revisionIds(field: Field, entity: Entity): MaybePromise<number[]> {
    const loader = this.#loader<Entity, number[]>(
      entity.entityType,
      'revision list',
      (keys) => this.#reader.revisionIdsOf(keys),
      ({ id }) => id,
    );
    field.addCacheTags(entity.cacheTags);
    return field.load(loader, entity);
  }

  /** For each value, the entities that have it in a field. */
  findBy(
    field: Field,
    type: string,
    name: string,
    values: readonly (string | number)[],
  ): MaybePromise<Entity[][]> {
    const definition =
      this.#model.type(type).baseFields.get(name) ?? storedField(this.#model.type(type), name);
    const loader = this.#loader<string | number, Entity[]>(type, `field ${name}`, (keys) =>
      this.#reader.findBy(type, name, keys),
    );
    field.addCacheTags(this.#lookupTags(definition, values));
    return field.loadMany(loader, values);
  }

  #lookupTags(definition: FieldDefinition, values: readonly (string | number)[]): string[] {
    if (!definition.lookup) return [listTag(this.#model.type(definition.entityType))];
    return values.map((value) => lookupTag(definition, fold(String(value))));
  }

  #recorded(field: Field, type: string, loading: Found): Found {
    return andThen(loading, (entities) => {
      for (const entity of entities)
        field.addCacheTags(entity?.cacheTags ?? [listTag(this.#model.type(type))]);
      return entities;
    });
  }

  #loader<Key, Value>(
    type: string,
    by: string,
    load: (keys: Key[]) => Promise<Value[]>,
    key?: (key: Key) => unknown,
  ): Loader<Key, Value> {
    const name = `${this.#model.type(type).id} by ${by}`;
    if (!this.#loaders.has(name)) this.#loaders.set(name, { name, load, key });
    return this.#loaders.get(name) as Loader<Key, Value>;
  }
}
