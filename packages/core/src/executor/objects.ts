import { type Column, pick } from '../runtime/column.js';
import type { Scopes } from '../runtime/scope.js';
import type { Place, Places, Result } from './place.js';

/** The objects at one place in the query, whose fields run together: a column of parents. */
export class Objects {
  constructor(
    readonly values: Column,
    /** What the response holds for each. */
    readonly results: readonly Result[],
    readonly scopes: Scopes,
    private readonly level: Places,
    /** The rows of the level that these are, if not all. */
    private readonly rows?: readonly number[],
  ) {}

  get length(): number {
    return this.values.length;
  }

  at(row: number): Place {
    return this.level.at(this.rows ? this.rows[row]! : row);
  }

  pick(rows: readonly number[]): Objects {
    const { values, results, scopes, level } = this;
    return new Objects(
      pick(values, rows),
      pick(results, rows),
      Array.isArray(scopes) ? pick(scopes, rows) : scopes,
      level,
      this.rows ? pick(this.rows, rows) : rows,
    );
  }

  slice(start: number, end: number): Objects {
    const rows = new Array<number>(Math.min(end, this.length) - start);
    for (let at = 0; at < rows.length; at++) rows[at] = start + at;
    return this.pick(rows);
  }

  /** Those that no failure below has made null. */
  remaining(): Objects {
    const rows = [];
    for (let row = 0; row < this.length; row++)
      if (!this.level.isNulled(this.rows ? this.rows[row]! : row)) rows.push(row);
    return rows.length === this.length ? this : this.pick(rows);
  }
}
