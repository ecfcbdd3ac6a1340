/** A value that stands for the same thing in every request, such as one translation of an entity's revision. */
interface Keyed {
  readonly cacheKey?: unknown;
}

/** Beyond this many parts, comparing by content would cost more than it saves. The bound also ends cycles. */
const MOST_PARTS = { call: 100, stable: 2000 };

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

function identityOf(value: object): string {
  if (!identities.has(value)) identities.set(value, ++lastIdentity);
  return `@${identities.get(value)}`;
}

/** A Map key that is equal for equal values: data compares by content, anything else by identity. */
export function callKey(value: unknown): unknown {
  if (typeof value === 'string') return value.startsWith('\0') ? `\0${JSON.stringify(value)}` : value;
  if (typeof value !== 'object' || value === null) return value;
  return `\0${spell(value, identityOf, { left: MOST_PARTS.call })}`;
}

/** A text that is equal for equal values in any request and process; undefined if the value has none. */
export function stableKey(value: unknown): string | undefined {
  let stable = true;
  const opaque = (part: object): string => {
    const key = (part as Keyed).cacheKey;
    if (typeof key !== 'string') stable = false;
    return `<${JSON.stringify(key)}>`;
  };
  const text = spell(value, opaque, { left: MOST_PARTS.stable });
  return stable ? text : undefined;
}

function spell(value: unknown, opaque: (part: object) => string, budget: { left: number }): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return opaque(value);
  if (typeof value === 'symbol') return opaque({});
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return `D${value.getTime()}`;

  if (Array.isArray(value)) {
    if ((budget.left -= value.length + 1) < 0) return opaque(value);
    let text = '[';
    for (const item of value) text += `${spell(item, opaque, budget)},`;
    return `${text}]`;
  }
  if (!isPlain(value)) return opaque(value);
  const names = Object.keys(value).sort();
  if ((budget.left -= names.length + 1) < 0) return opaque(value);
  let text = '{';
  for (const name of names) text += `${JSON.stringify(name)}:${spell(value[name], opaque, budget)},`;
  return `${text}}`;
}

export function isPlain(value: object): value is Record<string, unknown> {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
