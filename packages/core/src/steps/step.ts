import { andThen, type MaybePromise } from '../maybe-promise.js';
import { type Column, pick, scatter } from '../runtime/column.js';
import type { Frame } from '../runtime/frame.js';

/**
 * A compiled resolver: takes all the parents at one place in the query, never none, and gives their values.
 *
 * The result holds no promises, and is a new array or `parents` itself, which no step may change. An item's
 * failure is an Error in its row; the step itself neither throws nor rejects.
 */
export type Step = (parents: Column, frames: readonly Frame[]) => MaybePromise<Column>;

/** Runs a step on some rows, and gives a copy of `column` with those rows replaced. */
export function runOnRows(
  step: Step,
  rows: readonly number[],
  parents: Column,
  frames: readonly Frame[],
  column: Column,
): MaybePromise<Column> {
  if (rows.length === 0) return column;
  const halted = frames[0]!.site.operation.checkpoint();
  if (halted) return column.map(() => halted);
  if (rows.length === parents.length) return step(parents, frames);
  return andThen(step(pick(parents, rows), pick(frames, rows)), (values) =>
    scatter(values, rows, [...column]),
  );
}

/** Records the cache metadata that the values of a column carry. */
export function observed(column: Column, frames: readonly Frame[]): Column {
  for (let row = 0; row < column.length; row++) frames[row]!.dependencies.observe(column[row]);
  return column;
}
