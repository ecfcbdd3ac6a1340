import { didYouMean } from 'drupelet';
import type { Bundle, FieldDefinition } from '../model/definitions.js';
import type { Item } from '../storage/record.js';
import type { EntityViolation } from './violations.js';
import type { EntityValues } from './writes.js';

/** The values for other fields that an entry of a field with `overrides` holds. */
export function overridesIn(property: string, entry: unknown): EntityValues | undefined {
  const values = (entry as EntityValues | null | undefined)?.[property];
  return typeof values === 'object' && values !== null && !Array.isArray(values)
    ? (values as EntityValues)
    : undefined;
}

interface Editing {
  readonly fields: Bundle['fields'];
  readonly violations: EntityViolation[];
  /** Gives a field's items, and adds what is wrong with them to `violations`. */
  readonly check: (definition: FieldDefinition, given: unknown, old: readonly Item[]) => Promise<Item[]>;
}

/** Gives the entries with each override as the items that its field would store. */
export async function normaliseOverrides(
  holder: FieldDefinition,
  given: unknown,
  old: readonly Item[],
  { fields, violations, check }: Editing,
): Promise<unknown[]> {
  const refuse = (path: string, code: string, message: string): void =>
    void violations.push({ path, code, message });
  const property = holder.overrides!;
  const entries = [];
  for (const [delta, entry] of [given].flat().entries()) {
    const values = overridesIn(property, entry);
    const stored: Record<string, Item[]> = {};
    const start = violations.length;
    for (const [name, value] of Object.entries(values ?? {})) {
      const definition = fields.get(name);
      if (value === undefined) continue;
      if (!definition) {
        refuse(name, 'unknown_field', `There is no such field.${didYouMean(name, fields.keys())}`);
      } else if (
        definition.identity ||
        definition.computed ||
        definition.overrides ||
        definition.type === 'password'
      ) {
        refuse(name, 'read_only', 'This field cannot be overridden.');
      } else {
        const earlier = old.flatMap((item) => (overridesIn(property, item)?.[name] ?? []) as Item[]);
        stored[name] = await check(definition, value, earlier);
      }
    }
    for (const { path, code, message } of violations.splice(start))
      refuse(`${holder.name}.${delta}.${property}.${path}`, code, message);
    if (typeof entry === 'object' && entry !== null && !(entry as Item)[holder.mainProperty])
      refuse(`${holder.name}.${delta}.${holder.mainProperty}`, 'required', 'This value should not be null.');
    entries.push(values ? { ...(entry as object), [property]: stored } : entry);
  }
  return entries;
}
