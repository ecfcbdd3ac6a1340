import type { Dependencies } from '../cache/metadata.js';
import { pick } from './column.js';
import { Frame, type Site } from './frame.js';
import { type Scope, scopeIn, type Scopes } from './scope.js';

/**
 * One frame for each row of a column. A row gets its `Frame` object only when a user's function needs one or its
 * scope changes, so paths and batched loads allocate none.
 */
export class Frames {
  /** For frames that were picked: those that they were picked from, and which rows of them they are. */
  #whole: Frames = this;
  #rows: readonly number[] | undefined;
  #made: (Frame | undefined)[] | undefined;

  /** `positionOf` gives the row of the site's parent that a row works for, where that is not its own number. */
  constructor(
    readonly site: Site,
    readonly length: number,
    private readonly start: Scopes,
    private readonly positionOf?: (row: number) => number,
  ) {}

  /** Frames that exist already, at least one, all of one site. */
  static of(made: Frame[]): Frames {
    const frames = new Frames(made[0]!.site, made.length, made[0]!.scope);
    frames.#made = made;
    return frames;
  }

  at(row: number): Frame {
    const made = (this.#whole.#made ??= new Array<Frame>(this.#whole.length));
    return (made[this.#inWhole(row)] ??= this.fork(row, this.site.operation.dependencies));
  }

  /** A frame for part of a row's work, whose context values and dependencies must be told apart. */
  fork(row: number, dependencies: Dependencies): Frame {
    return new Frame(this.site, this.scopeAt(row), dependencies);
  }

  positionAt(row: number): number {
    return this.positionOf?.(this.#inWhole(row)) ?? this.#inWhole(row);
  }

  scopeAt(row: number): Scope {
    const at = this.#inWhole(row);
    return this.#whole.#made?.[at]?.scope ?? scopeIn(this.start, at);
  }

  dependenciesAt(row: number): Dependencies {
    return this.#whole.#made?.[this.#inWhole(row)]?.dependencies ?? this.site.operation.dependencies;
  }

  /** The scopes as they are now. */
  scopes(): Scopes {
    if (!this.#whole.#made && !(this.#rows && Array.isArray(this.start))) return this.start;
    const first = this.scopeAt(0);
    let same = 1;
    while (same < this.length && this.scopeAt(same) === first) same++;
    return same === this.length ? first : Array.from({ length: this.length }, (_, row) => this.scopeAt(row));
  }

  /** Some of these very frames: what is set in one shows in both. */
  pick(rows: readonly number[]): Frames {
    const picked = new Frames(this.site, rows.length, this.start, this.positionOf);
    picked.#whole = this.#whole;
    picked.#rows = this.#rows ? pick(this.#rows, rows) : rows;
    return picked;
  }

  #inWhole(row: number): number {
    return this.#rows ? this.#rows[row]! : row;
  }
}
