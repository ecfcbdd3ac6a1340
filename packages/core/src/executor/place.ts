import type { ResponsePath } from 'graphql';
import type { FieldPlan } from './plan.js';

/** An object or a list under construction. */
export type Result = Record<string | number, unknown>;

/** A position in the response that holds an object, a list or a failure. */
export class Place {
  /** A failure below has made this place null, so its remaining fields need not run. */
  nulled = false;
  #paths: Map<string | number, ResponsePath> | undefined;

  constructor(
    readonly parent: Place | undefined,
    readonly key: string | number,
    /** The field whose value this is, or is an item of. The root has none. */
    readonly field: FieldPlan | undefined,
    readonly nonNull: boolean,
    /** None for a value that failed. */
    readonly result: Result | undefined,
  ) {}

  get path(): ResponsePath | undefined {
    return this.parent?.pathTo(this.key, this.field!);
  }

  /** Paths are built only for `info`, and kept, because libraries tell positions apart by their identity. */
  pathTo(key: string | number, field: FieldPlan): ResponsePath {
    let path = (this.#paths ??= new Map<string | number, ResponsePath>()).get(key);
    if (!path) {
      const typename = typeof key === 'string' ? field.parentType.name : undefined;
      this.#paths.set(key, (path = { prev: this.path, key, typename }));
    }
    return path;
  }

  /** The places from just below the root down to this one. */
  lineage(): Place[] {
    return this.parent ? [...this.parent.lineage(), this] : [];
  }
}

/** Places by row. */
export interface Places {
  at(row: number): Place;
  isNulled(row: number): boolean;
}

/** The place of the whole response, which is also a column of one. */
export class Root extends Place implements Places {
  constructor() {
    super(undefined, '', undefined, false, {});
  }

  at(): Place {
    return this;
  }

  isNulled(): boolean {
    return this.nulled;
  }
}
