import { isIterableObject } from 'graphql/jsutils/isIterableObject.js';
import { andThen } from '../maybe-promise.js';
import { type Column, settle, toError } from '../runtime/column.js';
import type { Frame } from '../runtime/frame.js';
import type { Scope } from '../runtime/scope.js';
import { pipe, type Step, unlessFailed } from './step.js';

/** Lays the items of all parents end to end, so that `step` runs once for them all. */
export function mapStep(step: Step): Step {
  const mapItems = pipe(settle, unlessFailed(step));
  return (parents, frames) => {
    const items: Column = [];
    const itemFrames: Frame[] = [];
    const sizes = parents.map((parent, row) => spread(parent, frames[row]!, items, itemFrames));
    const startScopes = itemFrames.map((frame) => frame.scope);

    return andThen(mapItems(items, itemFrames), (values) => {
      let end = 0;
      return sizes.map((size, row) => {
        if (typeof size !== 'number') return size;
        const start = end;
        const list = values.slice(start, (end += size));
        handBackScopes(list, frames[row]!, itemFrames, startScopes, start);
        return list;
      });
    });
  };
}

/** Appends a parent's items. Gives their number, or the parent's result if it has none to give. */
function spread(parent: unknown, frame: Frame, items: Column, itemFrames: Frame[]): number | null | Error {
  if (!Array.isArray(parent) && !isIterableObject(parent)) return null;
  const scopes = frame.site.operation.itemScopes?.get(parent);
  const start = items.length;
  try {
    for (const item of parent as Iterable<unknown>) {
      itemFrames.push(frame.fork(frame.dependencies, scopes?.[items.length - start]));
      items.push(item);
      const halted = frame.site.operation.reserve(items.length);
      if (halted) throw halted;
    }
    return items.length - start;
  } catch (error) {
    items.length = itemFrames.length = start;
    return toError(error);
  }
}

/** What an item set stays with that item for the fields below it; later steps of the field see it all. */
function handBackScopes(
  list: Column,
  frame: Frame,
  itemFrames: readonly Frame[],
  startScopes: readonly Scope[],
  start: number,
): void {
  let same = 0;
  while (same < list.length && itemFrames[start + same]!.scope === frame.scope) same++;
  if (same === list.length) return;
  const scopes = list.map((_item, at) => itemFrames[start + at]!.scope);
  (frame.site.operation.itemScopes ??= new WeakMap()).set(list, scopes);
  const writes = scopes.flatMap((scope, at) => scope.writesSince(startScopes[start + at]!));
  frame.scope = frame.scope.withAll([...new Map(writes)]);
}
