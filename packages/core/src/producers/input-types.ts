/**
 * The TypeScript type of each input type. A module that adds an input type adds it here too.
 *
 * @example
 * declare module 'drupelet' {
 *   interface InputTypes { date: Date }
 * }
 */
export interface InputTypes {
  any: unknown;
  string: string;
  integer: number;
  float: number;
  boolean: boolean;
}

/**
 * Checks a non-null input: gives the value to use, or `undefined` if it does not fit.
 * `variant` is what follows the colon in a type such as `entity:node`.
 */
export type InputType = (value: unknown, variant: string | undefined) => unknown;

const NUMERIC = /^-?\d+(\.\d+)?$/;

/** GraphQL's `ID` arrives as a string even when it holds a number, so numbers and their spelling convert. */
function toNumber(value: unknown): unknown {
  return (typeof value === 'string' && NUMERIC.test(value)) || typeof value === 'bigint'
    ? Number(value)
    : value;
}

export const builtInInputTypes: Readonly<Record<string, InputType>> = {
  any: (value) => value,
  string: (value) => {
    if (typeof value === 'string') return value;
    return typeof value === 'number' || typeof value === 'bigint' ? String(value) : undefined;
  },
  integer: (value) => (Number.isSafeInteger(toNumber(value)) ? toNumber(value) : undefined),
  float: (value) => (Number.isFinite(toNumber(value)) ? toNumber(value) : undefined),
  boolean: (value) => {
    if (typeof value === 'boolean') return value;
    return value === 0 || value === 1 ? value === 1 : undefined;
  },
};
