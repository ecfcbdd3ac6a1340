import { andThen, type MaybePromise } from '../maybe-promise.js';
import { type Column, isFailure, isNull, pick, rowsWhere, scatter } from '../runtime/column.js';
import type { Frame } from '../runtime/frame.js';

/**
 * A compiled resolver: takes all the parents at one place in the query, never none, and gives their values.
 *
 * The result holds no promises, and is a new array or `parents` itself, which no step may change. An item's
 * failure is an Error in its row; the step itself neither throws nor rejects.
 */
export type Step = (parents: Column, frames: readonly Frame[]) => MaybePromise<Column>;

/** Runs `next` on the values of `first`, whatever they are. */
export function pipe(first: Step, next: Step): Step {
  return (parents, frames) => {
    const values = first(parents, frames);
    return values instanceof Promise ? values.then((column) => next(column, frames)) : next(values, frames);
  };
}

/** Runs a step on the parents that have not failed. The others keep their Error. */
export function unlessFailed(step: Step): Step {
  return skipping(step, false);
}

/** Runs a step on the parents that are neither null nor failed. The others stay as they are. */
export function wherePresent(step: Step): Step {
  return skipping(step, true);
}

function skipping(step: Step, skipsNull: boolean): Step {
  const fits = (value: unknown): boolean => (isNull(value) ? !skipsNull : !isFailure(value));
  return (parents, frames) => {
    let row = 0;
    while (row < parents.length && fits(parents[row])) row++;
    if (row === parents.length && row > 0 && !frames[0]!.site.operation.checkpoint())
      return step(parents, frames);
    return runOnRows(step, rowsWhere(parents, fits), parents, frames, parents);
  };
}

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
