/** The name under which the language is kept; no string can collide with it. */
export const LANGUAGE = Symbol('language');

type Write = readonly [name: string | typeof LANGUAGE, value: unknown];

/**
 * The context values and language at one place in the response. Setting a value makes a new scope in front
 * of the old one, which is why siblings and ancestors never see it.
 */
export class Scope {
  private constructor(
    readonly language: string | undefined,
    readonly origin: string,
    private readonly outer?: Scope,
    private readonly name?: string | typeof LANGUAGE,
    private readonly value?: unknown,
  ) {}

  static root(language: string | undefined, origin = 'http://127.0.0.1:4000'): Scope {
    return new Scope(language, origin);
  }

  with(name: string | typeof LANGUAGE, value: unknown): Scope {
    return new Scope(name === LANGUAGE ? (value as string) : this.language, this.origin, this, name, value);
  }

  get(name: string): unknown {
    if (this.name === name) return this.value;
    let scope = this.outer;
    while (scope && scope.name !== name) scope = scope.outer;
    return scope?.value;
  }

  /** What was set between `start` and this scope, oldest first. */
  writesSince(start: Scope): Write[] {
    if (this === start || !this.outer) return [];
    return [...this.outer.writesSince(start), [this.name!, this.value]];
  }

  withAll(writes: readonly Write[]): Scope {
    return writes.reduce<Scope>((scope, [name, value]) => scope.with(name, value), this);
  }
}

/** The scopes of a column: one for each row, or the one that all its rows have. */
export type Scopes = Scope | Scope[];

export function scopeIn(scopes: Scopes, row: number): Scope {
  return Array.isArray(scopes) ? scopes[row]! : scopes;
}
