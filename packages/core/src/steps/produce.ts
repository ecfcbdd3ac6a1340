import { GraphQLError } from 'graphql';
import { allOf, andThen, type MaybePromise } from '../maybe-promise.js';
import type { Call, Input, Producer } from '../producers/catalog.js';
import { followPath } from '../producers/property-path.js';
import { showValue } from '../resolvers/print.js';
import { type Column, isFailure, isNull, rowsWhere, settle, toError } from '../runtime/column.js';
import type { Frame } from '../runtime/frame.js';
import { observed, runOnRows, type Step } from './step.js';

/** Where an input's value comes from: known at start-up, or worked out for each item. */
export type Operand = { readonly input: Input } & (
  | { readonly constant: unknown; readonly step?: undefined }
  | { readonly step: Step; readonly fromClient: boolean }
);

/** Where each producer's failure came from, for the log. */
export const failureOrigins = new WeakMap<Error, { producer: string; field: string }>();

/** Resolves the inputs, then runs the producer on the items that have all that it requires. */
export function produceStep(producer: Producer, operands: readonly Operand[], cached: boolean): Step {
  const steps = operands.flatMap((operand) => operand.step ?? []);
  const run = runStep(producer);
  const runOrRecall: Step = (calls, frames) => {
    const cache = frames[0]!.site.operation.producerCache;
    return cache ? cache.through(producer.description.id, run, calls, frames) : run(calls, frames);
  };

  return (parents, frames) =>
    andThen(allOf(steps.map((step) => step(parents, frames))), (columns) => {
      const calls = frames.map((frame, row) => {
        try {
          return assemble(producer, operands, columns, row, frame);
        } catch (error) {
          return toError(error);
        }
      });
      const rows = rowsWhere(calls, (call) => call !== null && !isFailure(call));
      return runOnRows(cached ? runOrRecall : run, rows, calls, frames, calls);
    });
}

/** One item's inputs; null if a required one is null, an Error if one failed or does not fit. */
function assemble(
  producer: Producer,
  operands: readonly Operand[],
  columns: readonly Column[],
  row: number,
  frame: Frame,
): Call | null | Error {
  const call: Call = {};
  let complete = true;
  let next = 0;
  for (const operand of operands) {
    const { input } = operand;
    const given = operand.step ? columns[next++]![row] : operand.constant;
    if (isNull(given)) {
      if (input.required) complete = false;
      call[input.name] = input.fallback;
    } else if (!operand.step) {
      call[input.name] = given;
    } else {
      if (isFailure(given)) return given;
      const accepted = input.accept(given);
      if (isFailure(accepted)) return accepted;
      if (accepted === undefined) return misfit(producer, input, given, operand.fromClient, frame);
      call[input.name] = accepted;
    }
  }
  return complete ? call : null;
}

function misfit(producer: Producer, input: Input, given: unknown, fromClient: boolean, frame: Frame): Error {
  const what = fromClient ? showValue(given) : Array.isArray(given) ? 'this list' : `this ${typeof given}`;
  const message = `Data producer "${producer.description.id}" on ${frame.site.name} takes ${input.type} for its input "${input.name}", not ${what}.`;
  return fromClient ? new GraphQLError(message) : new TypeError(message);
}

/** A step whose parents are the assembled calls. */
function runStep({ run, description: { id } }: Producer): Step {
  const finish = (values: Column, frames: readonly Frame[]): Column => {
    for (const value of values) {
      if (isFailure(value)) failureOrigins.set(value, { producer: id, field: frames[0]!.site.name });
    }
    return observed(values, frames);
  };
  const start = (calls: Column, frames: readonly Frame[]): MaybePromise<Column> => {
    for (const frame of frames) frame.producer = id;
    const { operation, name } = frames[0]!.site;
    if (typeof run !== 'function') return operation.batcher.load(run, calls, frames);
    const endSpan = operation.tracer?.(id, name, calls.length);
    const column = settle(
      calls.map((call, row) => {
        try {
          return run(call as Call, frames[row]!);
        } catch (error) {
          return toError(error);
        }
      }),
    );
    return endSpan ? andThen(column, (values) => (endSpan(), values)) : column;
  };
  return (calls, frames) => andThen(start(calls, frames), (values) => finish(values, frames));
}

/** `property_path` with a fixed path. It is the commonest resolver of all, so it skips assembling a call. */
export function pathStep(path: string, source: Step): Step {
  const segments = path.split('.');
  return (parents, frames) =>
    andThen(source(parents, frames), (values) => {
      const column = values.map((value, row) => {
        try {
          return isFailure(value) ? value : followPath(value, segments, frames[row]!);
        } catch (error) {
          return toError(error);
        }
      });
      return andThen(settle(column), (results) => observed(results, frames));
    });
}
