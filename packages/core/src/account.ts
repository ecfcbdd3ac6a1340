/** Who is asking. Make one with {@link createAccount}. */
export class Account {
  /** 0 for an anonymous request. */
  readonly id: number | string;
  readonly roles: readonly string[];
  readonly permissions: readonly string[];
  readonly #granted: ReadonlySet<string>;

  /** @internal */
  constructor(id: number | string, roles: Iterable<string>, permissions: Iterable<string>) {
    this.id = id;
    this.#granted = new Set(permissions);
    this.roles = Object.freeze([...new Set([this.isAnonymous ? 'anonymous' : 'authenticated', ...roles])]);
    this.permissions = Object.freeze([...this.#granted].sort());
    Object.freeze(this);
  }

  get isAnonymous(): boolean {
    return this.id === 0 || this.id === '0';
  }

  hasPermission(permission: string): boolean {
    return this.#granted.has(permission) || this.#granted.has('*');
  }
}

export interface AccountOptions {
  readonly id: number | string;
  /** `authenticated` (for id 0, `anonymous`) is always added. */
  readonly roles?: readonly string[];
  /** Granted in addition to those of the roles. `*` grants every permission. */
  readonly permissions?: readonly string[];
}

/**
 * @example
 * createAccount({ id: 7, roles: ['editor'], permissions: ['access user profiles'] });
 */
export function createAccount({ id, roles = [], permissions = [] }: AccountOptions): Account {
  if (!Number.isInteger(id) && (typeof id !== 'string' || id === '')) {
    throw new TypeError(`An account's id must be an integer or a string, not ${String(id)}.`);
  }
  if (!Array.isArray(roles) || !Array.isArray(permissions)) {
    throw new TypeError(`An account's roles and permissions must be lists.`);
  }
  return new Account(id, roles, permissions);
}

export const anonymous = createAccount({ id: 0 });

export function isAccount(value: unknown): value is Account {
  return value instanceof Account;
}
