import { GraphQLError } from 'graphql';
import { allOf, andThen, type MaybePromise } from '../maybe-promise.js';
import type { Call, Input, Producer } from '../producers/catalog.js';
import { followPathAt } from '../producers/property-path.js';
import { showValue } from '../resolvers/print.js';
import { type Column, isFailure, isNull, settle, toError } from '../runtime/column.js';
import type { Site } from '../runtime/frame.js';
import type { Frames } from '../runtime/frames.js';
import { callEach } from './call-each.js';
import { parentStep } from './sources.js';
import { observed, pipe, type Step, wherePresent } from './step.js';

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
    const cache = frames.site.operation.producerCache;
    return cache ? cache.through(producer.description.id, run, calls, frames) : run(calls, frames);
  };

  const runComplete = wherePresent(cached ? runOrRecall : run);
  const call = (columns: readonly Column[], frames: Frames): MaybePromise<Column> => {
    const calls = new Array<unknown>(frames.length);
    for (let row = 0; row < frames.length; row++) {
      try {
        calls[row] = assemble(producer, operands, columns, row, frames.site);
      } catch (error) {
        calls[row] = toError(error);
      }
    }
    return runComplete(calls, frames);
  };

  if (steps.length === 1) return pipe(steps[0]!, (column, frames) => call([column], frames));
  return (parents, frames) =>
    andThen(allOf(steps.map((step) => step(parents, frames))), (columns) => call(columns, frames));
}

/** One item's inputs; null if a required one is null, an Error if one failed or does not fit. */
function assemble(
  producer: Producer,
  operands: readonly Operand[],
  columns: readonly Column[],
  row: number,
  site: Site,
): Call | null | Error {
  const call: Call = {};
  let complete = true;
  let next = 0;
  for (let at = 0; at < operands.length; at++) {
    const operand = operands[at]!;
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
      if (accepted === undefined) return misfit(producer, input, given, operand.fromClient, site);
      call[input.name] = accepted;
    }
  }
  return complete ? call : null;
}

function misfit(producer: Producer, input: Input, given: unknown, fromClient: boolean, site: Site): Error {
  const what = fromClient ? showValue(given) : Array.isArray(given) ? 'this list' : `this ${typeof given}`;
  const message = `Data producer "${producer.description.id}" on ${site.name} takes ${input.type} for its input "${input.name}", not ${what}.`;
  return fromClient ? new GraphQLError(message) : new TypeError(message);
}

/** A step whose parents are the assembled calls. */
function runStep({ run, description: { id } }: Producer): Step {
  const finish = (values: Column, frames: Frames): Column => {
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (isFailure(value)) failureOrigins.set(value, { producer: id, field: frames.site.name });
      frames.dependenciesAt(row).observe(value);
    }
    return values;
  };
  if (typeof run !== 'function')
    return (calls, frames) => frames.site.operation.batcher.load(run, calls, frames, id, finish);

  const signed = (call: unknown, frames: Frames, row: number): unknown => {
    const frame = frames.at(row);
    frame.producer = id;
    return run(call as Call, frame);
  };
  const start: Step = (calls, frames) => {
    const { operation, name } = frames.site;
    const endSpan = operation.tracer?.(id, name, calls.length);
    const column = callEach(signed, calls, frames);
    return endSpan ? andThen(column, (values) => (endSpan(), values)) : column;
  };
  return pipe(start, finish);
}

/** `property_path` with a fixed path. It is the commonest resolver of all, so it skips assembling a call. */
export function pathStep(path: string, source: Step): Step {
  const segments = path.split('.');
  const follow: Step = (values, frames) => {
    const column = new Array<unknown>(values.length);
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      try {
        column[row] = isFailure(value) ? value : followPathAt(value, segments, frames, row);
      } catch (error) {
        column[row] = toError(error);
      }
    }
    return settle(column);
  };
  return pipe(source === parentStep ? follow : pipe(source, follow), observed);
}
