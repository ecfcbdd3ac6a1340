import type { GraphQLLeafType } from 'graphql';
import { GraphQLError } from 'graphql';
import { inspect } from 'graphql/jsutils/inspect.js';
import { isIterableObject } from 'graphql/jsutils/isIterableObject.js';
import { isThenable } from '../maybe-promise.js';
import { type Column, isFailure, isNull, settle, toError } from '../runtime/column.js';
import { COST_OF_A_FAILURE } from '../runtime/operation.js';
import type { Scope } from '../runtime/scope.js';
import type { Failures } from './failures.js';
import { Place, type Result } from './place.js';
import type { Shape } from './plan.js';
import type { FieldRun } from './resolve-column.js';

/** Fewer list items than this are built faster than a look ahead would pay for. */
const MANY_ITEMS = 10_000;

interface LateItem {
  readonly list: Place;
  readonly index: number;
  readonly shape: Shape;
  readonly scope: Scope;
}

/** Writes a field's column into the response, and gathers the objects in it as the next column of parents. */
export class Completion {
  readonly objects: Place[] = [];
  /** List items that are promises. */
  #late: { items: LateItem[]; values: Column } | undefined;

  constructor(
    private readonly run: FieldRun,
    private readonly failures: Failures,
  ) {}

  /** Gives a promise only if some list holds one. */
  write(column: Column): Promise<void> | undefined {
    const { field, parents, frames } = this.run;
    const { key, shape } = field;
    if (shape.item && this.#wouldOverflow(column)) return undefined;
    for (let row = 0; row < parents.length; row++) {
      const parent = parents[row]!;
      const scope = frames ? frames[row]!.scope : parent.scope;
      parent.result[key] = this.#complete(parent, key, shape, column[row], scope);
    }
    // The fields below may run for long, and need only the scopes.
    this.run.frames = undefined;
    return this.#late && this.#writeLateItems();
  }

  fail(place: Place, error: unknown): void {
    if (!this.run.operation.spend(COST_OF_A_FAILURE)) this.failures.add(place, error);
  }

  /** Halts before long lists are built, if their items and the fields of those are sure to pass the limit. */
  #wouldOverflow(lists: Column): boolean {
    let items = 0;
    for (const list of lists) if (Array.isArray(list)) items += list.length;
    if (items < MANY_ITEMS) return false;

    const { operation, field } = this.run;
    // An object runs all its fields, unless one fails.
    const perObject = field.shape.item!.item ? 0 : Math.min(this.#fieldsBelow(), COST_OF_A_FAILURE);
    let least = items;
    for (const list of lists) {
      if (Array.isArray(list))
        for (const item of list) if (!isNull(item) && !isThenable(item)) least += perObject;
    }
    return operation.reserve(least) !== undefined;
  }

  /** 0 where that depends on the value. */
  #fieldsBelow(): number {
    const { field, job } = this.run;
    try {
      return field.objectType ? job.plan.below(field, field.objectType).length : 0;
    } catch {
      return 0;
    }
  }

  async #writeLateItems(): Promise<void> {
    while (this.#late) {
      const { items, values } = this.#late;
      this.#late = undefined;
      const settled = await settle(values);
      items.forEach(({ list, index, shape, scope }, at) => {
        list.result[index] = this.#complete(list, index, shape, settled[at], scope);
      });
    }
  }

  /** What the response holds for a value: null if it fails, and for an object an empty one, to be filled. */
  #complete(parent: Place, key: string | number, shape: Shape, value: unknown, scope: Scope): unknown {
    const { field } = this.run;
    let place: Place | undefined;
    try {
      if (value === null || value === undefined) {
        if (shape.nonNull) throw new Error(`Cannot return null for non-nullable field ${field.name}.`);
        return null;
      }
      if (isFailure(value)) throw value;
      if (shape.leaf) return serialize(shape.leaf, value);
      place = new Place(parent, key, field, shape.nonNull, value, scope);
      if (shape.item) return this.#completeList(place, shape.item);
      this.run.operation.dependencies.observe(value);
      this.objects.push(place);
      return (place.result = {});
    } catch (error) {
      this.fail(place ?? new Place(parent, key, field, shape.nonNull, value, scope), error);
      return null;
    }
  }

  #completeList(list: Place, shape: Shape): unknown[] {
    const { operation, field } = this.run;
    const items = list.value;
    if (!Array.isArray(items) && !isIterableObject(items)) {
      throw new GraphQLError(`Expected Iterable, but did not find one for field "${field.name}".`);
    }
    const scopes = operation.itemScopes?.get(items);
    // Overwriting a copy is faster than growing an empty array, and leaves no spare room.
    const result: unknown[] = Array.isArray(items) ? [...(items as unknown[])] : [];
    list.result = result as unknown as Result;
    let index = 0;
    for (const item of items as Iterable<unknown>) {
      const scope = scopes?.[index] ?? list.scope;
      if (isThenable(item)) {
        result[index] = null;
        this.#late ??= { items: [], values: [] };
        this.#late.items.push({ list, index, shape, scope });
        this.#late.values.push(Promise.resolve(item).catch(toError));
      } else {
        result[index] = this.#complete(list, index, shape, item, scope);
      }
      index++;
      if (operation.spend(1)) break;
    }
    return result;
  }
}

function serialize(type: GraphQLLeafType, value: unknown): unknown {
  const serialized = type.serialize(value);
  if (serialized !== null && serialized !== undefined) return serialized;
  throw new Error(
    `Expected \`${inspect(type)}.serialize(${inspect(value)})\` to return non-nullable value, returned: ${inspect(serialized)}`,
  );
}
