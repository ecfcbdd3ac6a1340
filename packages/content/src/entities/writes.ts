import { Hook } from 'drupelet';
import type { EntityId, Item } from '../storage/record.js';
import type { StateWriter } from '../storage/state.js';
import type { Entity } from './entity.js';
import type { Mirror } from './mirror.js';
import type { EntityReader } from './reader.js';
import type { EntityViolation } from './violations.js';

/** Field values by name. Each is a bare value, an item such as `{ value, format }`, an entity, or a list of those. */
export type EntityValues = Readonly<Record<string, unknown>>;

export interface CreateOptions {
  /** By default, `langcode` among the values, or the site's default language. */
  readonly language?: string | undefined;
}

export interface UpdateOptions {
  /** The translation to change or add. By default, the original. */
  readonly language?: string | undefined;
  /**
   * The revision that the caller read. The update builds on it, and is refused unless it is still the latest.
   * Naming a draft, without `draft`, makes it the default revision.
   */
  readonly revision?: number | undefined;
  /** Saves a pending revision on top of the latest one, and leaves the default revision as it is. */
  readonly draft?: boolean | undefined;
}

export interface EntityWriter {
  /** @throws {ValidationError} */
  create(type: string, values: EntityValues, options?: CreateOptions): Promise<Entity>;
  /** Changes the given fields and keeps the others. @throws {ValidationError} */
  update(type: string, id: EntityId, values: EntityValues, options?: UpdateOptions): Promise<Entity>;
  /** With a `language`, deletes that translation alone. Gives false if there was nothing to delete. */
  delete(type: string, id: EntityId, options?: { readonly language?: string | undefined }): Promise<boolean>;
}

/** Reads and writes that commit together or not at all. */
export interface Transaction extends EntityReader, EntityWriter {
  readonly state: StateWriter;
  /** Ends cache entries with these tags, in every process, when the transaction commits. */
  invalidateTags(tags: readonly string[]): Promise<void>;
  /** Starts to bring one entity type in line with an outside source. */
  mirror(type: string): Mirror;
}

export interface EntityWrite {
  /** The default revision before the write, in its original language. Undefined for a new entity. */
  readonly before: Entity | undefined;
  /** The new revision, in the language written. Undefined if the entity is deleted. */
  readonly after: Entity | undefined;
  /** What was given for writable computed fields. */
  readonly computed: Readonly<Record<string, readonly Item[]>>;
  readonly transaction: Transaction;
}

/** Takes part in each write, inside its transaction. Imports run no hooks. */
export abstract class EntityHook extends Hook {
  /** Looks at a create or update before it is stored. Any violation refuses it. */
  validate?(
    write: EntityWrite & { readonly after: Entity },
  ): readonly EntityViolation[] | Promise<readonly EntityViolation[]>;
  /** Runs after a create, update or delete, with the cache tags that it ends. It may write more; what it throws undoes everything. */
  afterWrite?(write: EntityWrite & { readonly tags: readonly string[] }): unknown;
}
