import type { GraphQLLeafType } from 'graphql';
import { GraphQLError } from 'graphql';
import { inspect } from 'graphql/jsutils/inspect.js';
import { isIterableObject } from 'graphql/jsutils/isIterableObject.js';
import { isThenable } from '../maybe-promise.js';
import { type Column, isFailure, isNull, repeated, settle, toError } from '../runtime/column.js';
import { COST_OF_A_FAILURE } from '../runtime/operation.js';
import { type Scope, scopeIn, type Scopes } from '../runtime/scope.js';
import { type Blank, blankList, blankWithRoom } from './blank.js';
import type { Failures } from './failures.js';
import { Level } from './level.js';
import { Objects } from './objects.js';
import type { Place, Result } from './place.js';
import type { FieldRun } from './resolve-column.js';

/** Fewer list items than this are built faster than a look ahead would pay for. */
const MANY_ITEMS = 10_000;

/** A guess for objects whose type is not known yet. */
const USUAL_FIELDS = 6;

interface LateItem {
  readonly lists: Level;
  readonly row: number;
  readonly index: number;
  readonly scope: Scope;
}

/** Writes a field's column into the response, and gathers the objects in it as the next column of parents. */
export class Completion {
  /** The level that holds the objects, once there is one, with their values and scopes. */
  #found: Level | undefined;
  #values!: Column;
  #scopes!: Scopes;
  #Blank!: Blank;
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
    const level = new Level(parents, field, shape, column.length);
    if (shape.item) {
      let items = 0;
      for (const list of column) if (Array.isArray(list)) items += list.length;
      if (items >= MANY_ITEMS && this.#wouldOverflow(column, items)) return undefined;
      level.items(items);
    }
    const { results } = parents;
    const scopes = frames ? frames.scopes() : parents.scopes;
    for (let row = 0; row < results.length; row++)
      results[row]![key] = this.#complete(level, row, key, column[row], scopeIn(scopes, row));
    // The fields below may run for long, and need only the scopes.
    this.run.frames = undefined;
    return this.#late && this.#writeLateItems();
  }

  objects(): Objects | undefined {
    const level = this.#found;
    if (!level) return undefined;
    if (this.#values.length > level.length) this.#values.length = level.results.length = level.length;
    return new Objects(this.#values, level.results, this.#scopes, level);
  }

  fail(place: Place, error: unknown): void {
    if (!this.run.operation.spend(COST_OF_A_FAILURE)) this.failures.add(place, error);
  }

  /** Halts before long lists are built, if their items and the fields of those are sure to pass the limit. */
  #wouldOverflow(lists: Column, items: number): boolean {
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
      items.forEach(({ lists, row, index, scope }, at) => {
        lists.results[row]![index] = this.#complete(lists.items(), row, index, settled[at], scope);
      });
    }
  }

  /** What the response holds for a value: null if it fails, and for an object an empty one, to be filled. */
  #complete(level: Level, owner: number, key: string | number, value: unknown, scope: Scope): unknown {
    const { shape } = level;
    try {
      if (value === null || value === undefined) {
        if (shape.nonNull)
          throw new Error(`Cannot return null for non-nullable field ${this.run.field.name}.`);
        return null;
      }
      if (isFailure(value)) throw value;
      if (shape.leaf) return serialize(shape.leaf, value);
      return shape.item
        ? this.#completeList(level, owner, key, value, scope)
        : this.#completeObject(level, owner, key, value, scope);
    } catch (error) {
      this.fail(level.placeIn(owner, key), error);
      return null;
    }
  }

  #completeObject(level: Level, owner: number, key: string | number, value: unknown, scope: Scope): Result {
    this.run.operation.dependencies.observe(value);
    if (!this.#found) {
      this.#found = level;
      this.#values = new Array<unknown>(level.results.length);
      this.#scopes = scope;
      this.#Blank = blankWithRoom(this.#fieldsBelow() || USUAL_FIELDS);
    }
    const result = new this.#Blank();
    const row = level.add(owner, key, result);
    this.#values[row] = value;
    if (scope !== this.#scopes) {
      if (!Array.isArray(this.#scopes)) this.#scopes = repeated(this.#scopes, row);
      this.#scopes.push(scope);
    }
    return result;
  }

  #completeList(
    lists: Level,
    owner: number,
    key: string | number,
    items: unknown,
    scope: Scope,
  ): unknown[] | null {
    const { operation, field } = this.run;
    if (!Array.isArray(items) && !isIterableObject(items)) {
      throw new GraphQLError(`Expected Iterable, but did not find one for field "${field.name}".`);
    }
    const scopes = operation.itemScopes?.get(items);
    const result = blankList(Array.isArray(items) ? items.length : 0);
    const row = lists.add(owner, key, result as unknown as Result);
    const level = lists.items();
    let index = 0;
    try {
      for (const item of items as Iterable<unknown>) {
        const itemScope = scopes?.[index] ?? scope;
        if (isThenable(item)) {
          result[index] = null;
          this.#late ??= { items: [], values: [] };
          this.#late.items.push({ lists, row, index, scope: itemScope });
          this.#late.values.push(Promise.resolve(item).catch(toError));
        } else {
          result[index] = this.#complete(level, row, index, item, itemScope);
        }
        index++;
        if (operation.spend(1)) break;
      }
      return result;
    } catch (error) {
      this.fail(lists.at(row), error);
      return null;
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
