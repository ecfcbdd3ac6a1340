import { Place, type Places, type Result } from './place.js';
import type { FieldPlan, Shape } from './plan.js';

/** Leaves get no rows. */
const NO_ROWS: never[] = [];

/**
 * The objects or lists that a column put at one depth of its field's type: `[[Tag]]` has three levels.
 *
 * It keeps what a `Place` is made from, and makes one only for a failure or for `info`. An object for each item
 * would cost a large answer more in garbage collection than in anything else.
 */
export class Level implements Places {
  readonly results: Result[];
  length = 0;
  /** For each row, the row above that holds it and, if that is a list, its index in there. */
  readonly #owners: number[];
  readonly #indexes: number[] | undefined;
  #places: (Place | undefined)[] | undefined;
  #items: Level | undefined;

  /** `expected` is a guess at the number of rows, which saves growing the arrays. */
  constructor(
    private readonly above: Pick<Places, 'at'>,
    private readonly field: FieldPlan,
    readonly shape: Shape,
    expected: number,
  ) {
    this.results = shape.leaf ? NO_ROWS : new Array<Result>(expected);
    this.#owners = shape.leaf ? NO_ROWS : new Array<number>(expected);
    if (!shape.leaf && shape !== field.shape) this.#indexes = new Array<number>(expected);
  }

  /** The level of the items of these lists. */
  items(expected = 0): Level {
    return (this.#items ??= new Level(this, this.field, this.shape.item!, expected));
  }

  /** Gives the new row. */
  add(owner: number, key: string | number, result: Result): number {
    const row = this.length++;
    this.results[row] = result;
    this.#owners[row] = owner;
    if (this.#indexes) this.#indexes[row] = key as number;
    return row;
  }

  at(row: number): Place {
    const places = (this.#places ??= new Array<Place>(this.length));
    return (places[row] ??= this.placeIn(
      this.#owners[row]!,
      this.#indexes?.[row] ?? this.field.key,
      this.results[row],
    ));
  }

  /** A place at this depth, also for a value that has no row. */
  placeIn(owner: number, key: string | number, result?: Result): Place {
    return new Place(this.above.at(owner), key, this.field, this.shape.nonNull, result);
  }

  isNulled(row: number): boolean {
    return this.#places?.[row]?.nulled ?? false;
  }
}
