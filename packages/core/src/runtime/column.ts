import { toError } from 'graphql/jsutils/toError.js';
import { afterMicrotasks, isThenable, type MaybePromise } from '../maybe-promise.js';
import { isPlain } from './call-key.js';

/** One value for each parent at one place in the query. An item that failed holds its Error. */
export type Column = unknown[];

export { toError };

export function isNull(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function isFailure(value: unknown): value is Error {
  return typeof value === 'object' && value instanceof Error;
}

/** `Array.prototype.fill` leaves optimised code, which costs more than filling a short column. */
export function repeated<T>(value: T, length: number): T[] {
  const column = new Array<T>(length);
  for (let row = 0; row < length; row++) column[row] = value;
  return column;
}

export function pick<T>(items: readonly T[], rows: readonly number[]): T[] {
  return rows.map((row) => items[row]!);
}

export function rowsWhere(column: Column, test: (value: unknown) => boolean): number[] {
  const rows = [];
  for (let row = 0; row < column.length; row++) if (test(column[row])) rows.push(row);
  return rows;
}

/** Writes `values` back to the `rows` of a column that they were picked from. */
export function scatter(values: Column, rows: readonly number[], column: Column): Column {
  for (let at = 0; at < rows.length; at++) column[rows[at]!] = values[at];
  return column;
}

/** Replaces the promises in a column by their values or Errors. Never rejects. */
export function settle(column: Column): MaybePromise<Column> {
  for (let row = 0; row < column.length; row++) if (isThenable(column[row])) return awaitRows(column);
  return column;
}

function awaitRows(column: Column): Promise<Column> {
  const rows = rowsWhere(column, isThenable);
  return new Promise((resolve) => {
    let pending = rows.length;
    let held: unknown[] = [];
    const hold = (value: unknown): void => {
      if (typeof value !== 'object' || held.push(value) > 1) return;
      afterMicrotasks(() => {
        if (pending > 0) for (const waiting of held) shield(waiting, { left: 1000 });
        held = [];
      });
    };
    const arrive = (row: number, value: unknown): void => {
      column[row] = value;
      if (--pending === 0) resolve(column);
      else hold(value);
    };
    if (rows.length < column.length) for (const value of column) if (!isThenable(value)) hold(value);
    for (const row of rows) {
      Promise.resolve(column[row]).then(
        (value) => arrive(row, value),
        (error) => arrive(row, toError(error)),
      );
    }
  });
}

/**
 * A value waits for the slowest item of its column before anything looks inside it. Meanwhile Node would take
 * a rejected promise in there for an unhandled one, and end the process.
 */
function shield(value: unknown, budget: { left: number }): void {
  if (typeof value !== 'object' || value === null || budget.left-- < 0) return;
  if (value instanceof Promise) {
    value.then((inner) => shield(inner, budget)).catch(() => {});
  } else if (Array.isArray(value) || value instanceof Set) {
    for (const item of value) shield(item, budget);
  } else if (!ArrayBuffer.isView(value)) {
    for (const { value: inner } of Object.values(Object.getOwnPropertyDescriptors(value))) {
      // An instance may lead into a large graph, such as a connection, so only its own promises are covered.
      if (isPlain(value) || inner instanceof Promise || Array.isArray(inner)) shield(inner, budget);
    }
  }
}
