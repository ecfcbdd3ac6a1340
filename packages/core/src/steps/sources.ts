import type { GraphQLResolveInfo } from 'graphql';
import { andThen } from '../maybe-promise.js';
import type { Callback, OperationContext } from '../resolvers/resolver.js';
import { repeated, settle } from '../runtime/column.js';
import type { Frames } from '../runtime/frames.js';
import { visibleParameters } from '../runtime/parameters.js';
import { callEach } from './call-each.js';
import { observed, pipe, type Step } from './step.js';

export const parentStep: Step = (parents) => parents;

export function valueStep(value: unknown): Step {
  const fill: Step = (parents) => repeated(value ?? null, parents.length);
  if (typeof value !== 'object' || value === null) return fill;
  return (parents, frames) =>
    andThen(settle(fill(parents, frames) as unknown[]), (column) => observed(column, frames));
}

export function argumentStep(name: string): Step {
  return (parents, frames) => {
    const { args } = frames.site;
    return repeated(Object.hasOwn(args, name) ? (args[name] ?? null) : null, parents.length);
  };
}

export function fromContextStep(name: string, fallback: unknown): Step {
  return (parents, frames) =>
    observed(
      parents.map((_parent, row) => {
        const stored = frames.at(row).getContextValue(name);
        return stored === undefined ? fallback : stored;
      }),
      frames,
    );
}

export function callbackStep(callback: Callback): Step {
  const visible = visibleParameters(callback);
  const call = (parent: unknown, frames: Frames, row: number): unknown => {
    const frame = frames.at(row);
    const { site } = frame;
    frame.producer = undefined;
    const args = visible > 1 ? site.ownArgs() : site.args;
    const info = (visible > 3 ? site.info(frames.positionAt(row)) : undefined) as GraphQLResolveInfo;
    return callback(parent, args, site.context as OperationContext, info, frame);
  };
  return pipe((parents, frames) => callEach(call, parents, frames), observed);
}
