import { andThen } from '../maybe-promise.js';
import { type Column, isFailure, isNull, pick, rowsWhere } from '../runtime/column.js';
import type { Frame } from '../runtime/frame.js';
import { pipe, runOnRows, type Step, unlessFailed, wherePresent } from './step.js';

export interface Link {
  readonly step: Step;
  /** `tap` and `context` hand on the parent they were given, which at the root is null: the chain goes on. */
  readonly passesParent: boolean;
}

export function composeStep(links: readonly Link[]): Step {
  const [first, ...rest] = links;
  if (!first) return (parents) => parents;
  if (rest.length === 0) return first.step;
  return pipe(first.step, (first.passesParent ? unlessFailed : wherePresent)(composeStep(rest)));
}

/** Runs a step, hands each value to `use`, and gives the parents, except where the step failed. */
export function tapStep(step: Step, use?: (value: unknown, frame: Frame) => void): Step {
  return (parents, frames) =>
    andThen(step(parents, frames), (values) =>
      values.map((value, row) => {
        if (isFailure(value)) return value;
        use?.(value, frames.at(row));
        return parents[row];
      }),
    );
}

export function defaultValueStep(step: Step, fallback: Step): Step {
  return (parents, frames) =>
    andThen(step(parents, frames), (values) =>
      runOnRows(fallback, rowsWhere(values, isNull), parents, frames, values),
    );
}

export function condStep(branches: readonly (readonly [test: Step, result: Step | undefined])[]): Step {
  const noMatch: Step = (parents) => parents.map(() => null);
  return branches.reduceRight<Step>(
    (otherwise, [test, result]) =>
      (parents, frames) =>
        andThen(test(parents, frames), (verdicts) => {
          const passed = rowsWhere(verdicts, (verdict) => !isFailure(verdict) && !isFalsy(verdict));
          const failed = rowsWhere(verdicts, isFalsy);
          // Both sides start before either is awaited, so that their loads share batches.
          const taken = result ? runOnRows(result, passed, parents, frames, verdicts) : verdicts;
          const rest = failed.length > 0 ? otherwise(pick(parents, failed), frames.pick(failed)) : [];
          const join = ([column, others]: [Column, Column]): Column => {
            const joined = [...column];
            failed.forEach((row, at) => (joined[row] = others[at]));
            return joined;
          };
          return taken instanceof Promise || rest instanceof Promise
            ? Promise.all([taken, rest]).then(join)
            : join([taken, rest]);
        }),
    noMatch,
  );
}

function isFalsy(value: unknown): boolean {
  return !value || value === '0' || (Array.isArray(value) && value.length === 0);
}
