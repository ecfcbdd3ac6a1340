import type { MaybePromise } from '../maybe-promise.js';
import { type Column, isFailure, repeated, settle, toError } from '../runtime/column.js';
import type { Frames } from '../runtime/frames.js';
import { COST_OF_A_FAILURE } from '../runtime/operation.js';

type Call = (parent: unknown, frames: Frames, row: number) => unknown;

const SLICE = 5000;

/** Calls a user's function for each row, and waits for the results. What it throws fails that row alone. */
export function callEach(call: Call, parents: Column, frames: Frames): MaybePromise<Column> {
  if ((frames.site.operation.calls.made += parents.length) > SLICE)
    return callInSlices(call, parents, frames);
  return settle(attempt(call, parents, frames, 0, parents.length));
}

function attempt(call: Call, parents: Column, frames: Frames, start: number, end: number): Column {
  const column = new Array<unknown>(end - start);
  for (let row = start; row < end; row++) {
    try {
      column[row - start] = call(parents[row], frames, row);
    } catch (error) {
      column[row - start] = toError(error);
    }
  }
  return column;
}

/**
 * Making a hundred thousand Errors takes over a second, so an operation of many calls ends once their failures pass
 * the limit. One microtask between slices is enough to see immediate rejections, and too little to split a batch.
 */
function callInSlices(call: Call, parents: Column, frames: Frames): MaybePromise<Column> {
  const { operation } = frames.site;
  const { calls } = operation;
  const column: Column = [];
  const count = (): number => calls.failed++;
  const next = (): MaybePromise<Column> => {
    const start = column.length;
    if (start === parents.length) return settle(column);
    if (calls.pause) return calls.pause.then(next);
    const halted = operation.foresee(calls.failed * COST_OF_A_FAILURE);
    if (halted) return repeated(halted, parents.length);

    const end = Math.min(start + SLICE, parents.length);
    for (const value of attempt(call, parents, frames, start, end)) {
      column.push(value);
      if (isFailure(value)) count();
      if (!(value instanceof Promise)) continue;
      value.catch(count);
      calls.unseen++;
    }
    if (calls.unseen >= SLICE) {
      calls.unseen = 0;
      calls.pause = Promise.resolve().then(() => (calls.pause = undefined));
    }
    return next();
  };
  return next();
}
