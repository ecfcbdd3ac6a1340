import { isDeepStrictEqual } from 'node:util';
import { toItems } from '../entities/items.js';
import { overridesIn } from '../entities/overrides.js';
import { type EntityViolation, ValidationError } from '../entities/violations.js';
import type { Bundle, FieldDefinition } from '../model/definitions.js';
import type { Item } from '../storage/record.js';

/**
 * The names of the viewable fields whose overrides are sent back as they are stored. Dropping an override, or changing
 * the rest of its item, is an edit of that field too.
 *
 * @throws {ValidationError} if the user may not edit one of the others.
 */
export function unchangedOverrides(
  holder: FieldDefinition,
  fields: Bundle['fields'],
  before: readonly Item[],
  entries: readonly unknown[],
  path: string,
  may: (operation: 'view' | 'edit', definition: FieldDefinition) => boolean,
): Set<string> {
  const property = holder.overrides!;
  const overriding = (definition: FieldDefinition, list: readonly unknown[]): unknown[] =>
    list.flatMap((entry) => {
      const value = overridesIn(property, entry)?.[definition.name];
      if (value === undefined) return [];
      const problems: EntityViolation[] = [];
      const rest = toItems(holder, { ...(entry as object), [property]: null }, []);
      return [[rest, toItems(definition, value, problems), problems]];
    });
  const unchanged = new Set<string>();
  for (const definition of fields.values()) {
    const [old, now] = [overriding(definition, before), overriding(definition, entries)];
    if (old.length + now.length === 0) continue;
    if (isDeepStrictEqual(old, now) && may('view', definition)) unchanged.add(definition.name);
    else if (!may('edit', definition)) {
      const message = `You do not have the necessary permissions to edit the field "${definition.name}".`;
      throw ValidationError.of('access_denied', path, message);
    }
  }
  return unchanged;
}
