import { andThen, type MaybePromise } from '../maybe-promise.js';
import { type Column, isFailure, isNull, pick, rowsWhere, scatter } from '../runtime/column.js';
import type { Frames } from '../runtime/frames.js';

/**
 * A compiled resolver: takes all the parents at one place in the query, never none, and gives their values.
 *
 * The result holds no promises, and is a new array or `parents` itself, which no step may change. An item's
 * failure is an Error in its row; the step itself neither throws nor rejects.
 */
export type Step = (parents: Column, frames: Frames) => MaybePromise<Column>;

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
    if (row === parents.length && row > 0 && !frames.site.operation.checkpoint())
      return step(parents, frames);
    return runOnRows(step, rowsWhere(parents, fits), parents, frames, parents);
  };
}

/** Runs a step on some rows, and gives a copy of `column` with those rows replaced. */
export function runOnRows(
  step: Step,
  rows: readonly number[],
  parents: Column,
  frames: Frames,
  column: Column,
): MaybePromise<Column> {
  if (rows.length === 0) return column;
  const halted = frames.site.operation.checkpoint();
  if (halted) return column.map(() => halted);
  if (rows.length === parents.length) return step(parents, frames);
  return andThen(step(pick(parents, rows), frames.pick(rows)), (values) =>
    scatter(values, rows, [...column]),
  );
}

/** Records the cache metadata that the values of a column carry. */
export function observed(column: Column, frames: Frames): Column {
  for (let row = 0; row < column.length; row++) frames.dependenciesAt(row).observe(column[row]);
  return column;
}
