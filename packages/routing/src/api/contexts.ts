import { badInput } from './errors.js';

/** The visitor's value in each dimension, such as `{ market: 'uk' }`. */
export type Contexts = Readonly<Record<string, string>>;

const MOST_DIMENSIONS = 32;

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Checks a client's contexts. A null, or a variable without a value, leaves its dimension out. */
export function toContexts(given: unknown, argument: string): Contexts {
  if (given === null || given === undefined) return {};
  if (!isRecord(given)) throw badInput(`"${argument}" must be an object, such as { market: "uk" }.`);
  const entries = Object.entries(given).filter(([, value]) => value !== null && value !== undefined);
  if (entries.length > MOST_DIMENSIONS)
    throw badInput(`"${argument}" may have ${MOST_DIMENSIONS} dimensions.`);
  return Object.fromEntries(
    entries.map(([name, value]) => {
      if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
        return [name, String(value)];
      throw badInput(`"${argument}.${name}" must be text, a number, true or false.`);
    }),
  );
}
