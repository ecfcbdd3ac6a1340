import { isIterableObject } from 'graphql/jsutils/isIterableObject.js';
import { andThen } from '../maybe-promise.js';
import { type Column, settle, toError } from '../runtime/column.js';
import { Frames } from '../runtime/frames.js';
import type { Operation } from '../runtime/operation.js';
import { type Scope, scopeIn, type Scopes } from '../runtime/scope.js';
import { pipe, type Step, unlessFailed } from './step.js';

/** A parent's number of items, or its result if it has none to give. */
type Size = number | null | Error;

/** Lays the items of all parents end to end, so that `step` runs once for them all. */
export function mapStep(step: Step): Step {
  const mapItems = pipe(settle, unlessFailed(step));
  return (parents, frames) => {
    const { site } = frames;
    const items: Column = [];
    const sizes = new Array<Size>(parents.length);
    for (let row = 0; row < parents.length; row++) sizes[row] = spread(parents[row], items, site.operation);

    const startScopes = scopesOfItems(parents, sizes, frames);
    let owners: number[] | undefined;
    const positionOf = (item: number): number => frames.positionAt((owners ??= ownersOf(sizes))[item]!);
    const itemFrames = new Frames(site, items.length, startScopes, positionOf);
    return andThen(mapItems(items, itemFrames), (values) =>
      gather(values, sizes, frames, startScopes, itemFrames.scopes()),
    );
  };
}

/** Appends a parent's items. */
function spread(parent: unknown, items: Column, operation: Operation): Size {
  if (!Array.isArray(parent) && !isIterableObject(parent)) return null;
  const start = items.length;
  try {
    for (const item of parent as Iterable<unknown>) {
      const halted = operation.reserve(items.push(item));
      if (halted) throw halted;
    }
    return items.length - start;
  } catch (error) {
    items.length = start;
    return toError(error);
  }
}

/** For each item, the row of its parent. */
function ownersOf(sizes: readonly Size[]): number[] {
  const owners: number[] = [];
  sizes.forEach((size, row) => {
    if (typeof size === 'number') for (let at = 0; at < size; at++) owners.push(row);
  });
  return owners;
}

/** An item starts with the scope that an earlier `map` left it, or else with its parent's. */
function scopesOfItems(parents: Column, sizes: readonly Size[], frames: Frames): Scopes {
  const { itemScopes } = frames.site.operation;
  const inherited = frames.scopes();
  if (!itemScopes && !Array.isArray(inherited)) return inherited;
  const scopes: Scope[] = [];
  sizes.forEach((size, row) => {
    if (typeof size !== 'number') return;
    const own = itemScopes?.get(parents[row] as object);
    for (let at = 0; at < size; at++) scopes.push(own?.[at] ?? scopeIn(inherited, row));
  });
  return scopes;
}

/** Cuts the values of all items into a list for each parent. */
function gather(
  values: Column,
  sizes: readonly Size[],
  frames: Frames,
  before: Scopes,
  after: Scopes,
): Column {
  const lists = new Array<unknown>(sizes.length);
  let end = 0;
  for (let row = 0; row < sizes.length; row++) {
    const size = sizes[row];
    if (typeof size !== 'number') {
      lists[row] = size;
      continue;
    }
    const start = end;
    const list = (lists[row] = values.slice(start, (end += size)));
    if (after !== frames.scopeAt(row)) handBackScopes(list, frames, row, before, after, start);
  }
  return lists;
}

/** What an item set stays with that item for the fields below it; later steps of the field see it all. */
function handBackScopes(
  list: Column,
  frames: Frames,
  row: number,
  before: Scopes,
  after: Scopes,
  start: number,
): void {
  const scopes = list.map((_item, at) => scopeIn(after, start + at));
  if (scopes.every((scope) => scope === frames.scopeAt(row))) return;
  (frames.site.operation.itemScopes ??= new WeakMap()).set(list, scopes);
  const writes = scopes.flatMap((scope, at) => scope.writesSince(scopeIn(before, start + at)));
  const frame = frames.at(row);
  frame.scope = frame.scope.withAll([...new Map(writes)]);
}
