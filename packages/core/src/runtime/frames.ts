import type { Dependencies } from '../cache/metadata.js';
import { pick } from './column.js';
import { Frame, type Site } from './frame.js';
import { type Scope, scopeIn, type Scopes } from './scope.js';

/** What the frames of a column are made from, and those that have been. */
interface Stock {
  readonly length: number;
  readonly scopes: Scopes;
  readonly dependencies: Dependencies;
  /** Where a row is not itself the position of its item. */
  readonly positionOf: ((row: number) => number) | undefined;
  made: (Frame | undefined)[] | undefined;
}

/**
 * One frame for each row of a column. A row gets its `Frame` object only when a user's function needs one or its
 * scope changes, so paths and batched loads allocate none.
 */
export class Frames {
  private constructor(
    readonly site: Site,
    readonly length: number,
    private readonly stock: Stock,
    /** The rows of the stock that these are, if not all. */
    private readonly rows?: readonly number[],
  ) {}

  static blank(site: Site, length: number, scopes: Scopes, positionOf?: (row: number) => number): Frames {
    const { dependencies } = site.operation;
    return new Frames(site, length, { length, scopes, dependencies, positionOf, made: undefined });
  }

  /** Frames that exist already, at least one, all of one site. */
  static of(made: Frame[]): Frames {
    const { site, scope, dependencies } = made[0]!;
    const { length } = made;
    return new Frames(site, length, { length, scopes: scope, dependencies, positionOf: undefined, made });
  }

  at(row: number): Frame {
    const made = (this.stock.made ??= new Array<Frame>(this.stock.length));
    return (made[this.#inStock(row)] ??= this.fork(row, this.stock.dependencies));
  }

  /** A frame for part of a row's work, whose context values and dependencies must be told apart. */
  fork(row: number, dependencies: Dependencies): Frame {
    return new Frame(this.site, this.positionAt(row), this.scopeAt(row), dependencies);
  }

  positionAt(row: number): number {
    const at = this.#inStock(row);
    return this.stock.made?.[at]?.position ?? this.stock.positionOf?.(at) ?? at;
  }

  scopeAt(row: number): Scope {
    const at = this.#inStock(row);
    return this.stock.made?.[at]?.scope ?? scopeIn(this.stock.scopes, at);
  }

  dependenciesAt(row: number): Dependencies {
    return this.stock.made?.[this.#inStock(row)]?.dependencies ?? this.stock.dependencies;
  }

  /** The scopes as they are now. */
  scopes(): Scopes {
    const { made, scopes } = this.stock;
    if (!made && !(this.rows && Array.isArray(scopes))) return scopes;
    const first = this.scopeAt(0);
    for (let row = 1; row < this.length; row++) {
      if (this.scopeAt(row) !== first)
        return Array.from({ length: this.length }, (_, at) => this.scopeAt(at));
    }
    return first;
  }

  /** Some of these very frames: what is set in one shows in both. */
  pick(rows: readonly number[]): Frames {
    return new Frames(this.site, rows.length, this.stock, this.rows ? pick(this.rows, rows) : rows);
  }

  #inStock(row: number): number {
    return this.rows ? this.rows[row]! : row;
  }
}
