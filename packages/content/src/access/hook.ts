import { type Account, type Field, Hook, type MaybePromise } from 'drupelet';
import type { Entity } from '../entities/entity.js';
import type { FieldDefinition } from '../model/definitions.js';
import type { Filter } from '../query/types.js';

/** Whose access is asked. A `field` is one, and records what is read from it. */
export interface Viewer {
  readonly account: Account;
  hasPermission(permission: string): boolean;
}

/** True allows, false forbids whatever else allows, and undefined has no opinion. */
export type Verdict = boolean | undefined;

/** Adds a module's own rules to those of the model's permissions. */
export abstract class AccessHook extends Hook {
  /** The types that it has rules for; by default, all. */
  readonly entityTypes?: readonly string[];
  /** `operation` is `view`, `view label`, `update`, `delete` or one of your own. `field` is for loading and tags. */
  entity?(entity: Entity, operation: string, viewer: Viewer, field: Field): MaybePromise<Verdict>;
  /**
   * What `entity` forbids for `view`, as a filter that viewable entities meet, so that queries can apply it in SQL.
   * Without it, a query loads and checks each candidate, and cannot follow a reference into these types.
   */
  query?(entityType: string, viewer: Viewer): Filter | undefined;
  create?(entityType: string, bundle: string, viewer: Viewer): Verdict;
  /** A query asks without an entity: forbid the field then, unless it may be viewed on every entity. */
  field?(
    definition: FieldDefinition,
    operation: 'view' | 'edit',
    viewer: Viewer,
    entity: Entity | undefined,
  ): Verdict;
}
