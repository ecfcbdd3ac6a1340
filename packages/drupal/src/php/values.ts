/* PHP is loose about types: `1`, `'1'` and `true` all occur, and an empty map is an empty list. These read any. */

export type Data = Readonly<Record<string, unknown>>;

export function record(value: unknown): Data {
  if (typeof value !== 'object' || value === null) return {};
  return Array.isArray(value) ? Object.fromEntries(value.entries()) : (value as Data);
}

/** The values of a list or of a map. */
export function list(value: unknown): unknown[] {
  return Object.values(record(value));
}

/** Follows keys down through maps. */
export function at(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((inner, key) => record(inner)[key], value);
}

/** Undefined for nothing, and for empty text. */
export function text(value: unknown): string | undefined {
  const isText = typeof value === 'string' || typeof value === 'number' || Buffer.isBuffer(value);
  return (isText && value.toString()) || undefined;
}

export function texts(value: unknown): string[] {
  return list(value).flatMap((item) => text(item) ?? []);
}

export function number(value: unknown): number | undefined {
  const parsed = typeof value === 'number' ? value : Number(text(value));
  return Number.isFinite(parsed) ? parsed : undefined;
}

export function truthy(value: unknown): boolean {
  return Boolean(value) && value !== '0';
}

export function byWeight(a: unknown, b: unknown): number {
  return (number(at(a, 'weight')) ?? 0) - (number(at(b, 'weight')) ?? 0);
}

/** Undefined for an empty list or map, so that generated files leave it out. */
export function filled<T extends object>(value: T): T | undefined {
  return Object.values(value).some((inner) => inner !== undefined) ? value : undefined;
}
