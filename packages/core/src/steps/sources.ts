import type { GraphQLResolveInfo } from 'graphql';
import { andThen } from '../maybe-promise.js';
import type { Callback, OperationContext } from '../resolvers/resolver.js';
import { settle, toError } from '../runtime/column.js';
import { visibleParameters } from '../runtime/parameters.js';
import { observed, type Step } from './step.js';

export const parentStep: Step = (parents) => parents;

export function valueStep(value: unknown): Step {
  const fill: Step = (parents) => new Array<unknown>(parents.length).fill(value ?? null);
  if (typeof value !== 'object' || value === null) return fill;
  return (parents, frames) =>
    andThen(settle(fill(parents, frames) as unknown[]), (column) => observed(column, frames));
}

export function argumentStep(name: string): Step {
  return (parents, frames) => {
    const { args } = frames[0]!.site;
    return new Array<unknown>(parents.length).fill(Object.hasOwn(args, name) ? (args[name] ?? null) : null);
  };
}

export function fromContextStep(name: string, fallback: unknown): Step {
  return (_parents, frames) =>
    observed(
      frames.map((frame) => {
        const stored = frame.getContextValue(name);
        return stored === undefined ? fallback : stored;
      }),
      frames,
    );
}

export function callbackStep(callback: Callback): Step {
  const visible = visibleParameters(callback);
  return (parents, frames) => {
    const { site } = frames[0]!;
    const column = parents.map((parent, row) => {
      const frame = frames[row]!;
      frame.producer = undefined;
      try {
        const args = visible > 1 ? site.ownArgs() : site.args;
        const info = (visible > 3 ? site.info(frame.position) : undefined) as GraphQLResolveInfo;
        return callback(parent, args, site.context as OperationContext, info, frame);
      } catch (error) {
        return toError(error);
      }
    });
    return andThen(settle(column), (values) => observed(values, frames));
  };
}
