import { type Field, Hook } from 'drupelet';
import type { TypeOutline } from '../model/extension.js';
import type { FieldSettings } from '../model/settings.js';
import type { Entity } from './entity.js';

/**
 * A base field whose value is worked out when it is read. It reads like any other through `property_path`,
 * the reference producers and `Fields.read`, but cannot be queried.
 *
 * @example
 * container.bind(ComputedField).toConstantValue({
 *   entityType: 'node',
 *   name: 'title_length',
 *   definition: { type: 'integer' },
 *   compute: (node) => node.label?.length,
 * });
 */
export abstract class ComputedField extends Hook {
  abstract readonly entityType: string | ((type: TypeOutline) => boolean);
  abstract readonly name: string;
  abstract readonly definition: FieldSettings;
  /** Accepts values on writes, which an `EntityHook` then receives and stores in its own way. */
  readonly writable?: boolean;
  /** Gives what a write would take: a value, an item or a list of either. Load through `field` to batch. */
  abstract compute(entity: Entity, field: Field): unknown;
}
