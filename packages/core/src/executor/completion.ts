import type { GraphQLLeafType } from 'graphql';
import { GraphQLError } from 'graphql';
import { inspect } from 'graphql/jsutils/inspect.js';
import { isIterableObject } from 'graphql/jsutils/isIterableObject.js';
import { isThenable } from '../maybe-promise.js';
import { type Column, isFailure, settle, toError } from '../runtime/column.js';
import type { Scope } from '../runtime/scope.js';
import type { Failures } from './failures.js';
import { Place, type Result } from './place.js';
import type { Shape } from './plan.js';
import type { FieldRun } from './resolve-column.js';

/** An error takes about as much time and memory as this many values. */
const COST_OF_A_FAILURE = 50;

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
    for (let row = 0; row < parents.length; row++) {
      const parent = parents[row]!;
      this.#put(parent, field.key, field.shape, column[row], frames ? frames[row]!.scope : parent.scope);
    }
    return this.#late && this.#writeLateItems();
  }

  fail(place: Place, error: unknown): void {
    if (!this.run.operation.spend(COST_OF_A_FAILURE)) this.failures.add(place, error);
  }

  async #writeLateItems(): Promise<void> {
    while (this.#late) {
      const { items, values } = this.#late;
      this.#late = undefined;
      const settled = await settle(values);
      items.forEach(({ list, index, shape, scope }, at) => this.#put(list, index, shape, settled[at], scope));
    }
  }

  #put(parent: Place, key: string | number, shape: Shape, value: unknown, scope: Scope): void {
    const { field } = this.run;
    let place: Place | undefined;
    try {
      if (value === null || value === undefined) {
        if (shape.nonNull) throw new Error(`Cannot return null for non-nullable field ${field.name}.`);
        parent.result[key] = null;
      } else if (isFailure(value)) {
        throw value;
      } else if (shape.leaf) {
        parent.result[key] = serialize(shape.leaf, value);
      } else {
        place = new Place(parent, key, field, shape.nonNull, value, scope);
        parent.result[key] = place.result = (shape.item ? [] : {}) as Result;
        if (shape.item) this.#putItems(place, shape.item);
        else {
          this.run.operation.dependencies.observe(value);
          this.objects.push(place);
        }
      }
    } catch (error) {
      parent.result[key] = null;
      this.fail(place ?? new Place(parent, key, field, shape.nonNull, value, scope), error);
    }
  }

  #putItems(list: Place, shape: Shape): void {
    const { operation, field } = this.run;
    const items = list.value;
    if (!Array.isArray(items) && !isIterableObject(items)) {
      throw new GraphQLError(`Expected Iterable, but did not find one for field "${field.name}".`);
    }
    const scopes = operation.itemScopes?.get(items);
    let index = 0;
    for (const item of items as Iterable<unknown>) {
      const scope = scopes?.[index] ?? list.scope;
      if (isThenable(item)) {
        list.result[index] = null;
        this.#late ??= { items: [], values: [] };
        this.#late.items.push({ list, index, shape, scope });
        this.#late.values.push(Promise.resolve(item).catch(toError));
      } else {
        this.#put(list, index, shape, item, scope);
      }
      index++;
      if (operation.spend(1)) return;
    }
  }
}

function serialize(type: GraphQLLeafType, value: unknown): unknown {
  const serialized = type.serialize(value);
  if (serialized !== null && serialized !== undefined) return serialized;
  throw new Error(
    `Expected \`${inspect(type)}.serialize(${inspect(value)})\` to return non-nullable value, returned: ${inspect(serialized)}`,
  );
}
