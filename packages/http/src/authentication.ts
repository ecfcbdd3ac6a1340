import {
  type Account,
  type App,
  AuthenticationError,
  Authenticator,
  type Client,
  createAccount,
  type MaybePromise,
} from 'drupelet';
import { HttpError } from './errors.js';

const anonymous = createAccount({ id: 0 });

/** Asks an app's authenticators who sent a request. */
export class Authentication {
  /** The request headers that decide the account. */
  readonly headers: readonly string[];
  /** False if some authenticator may go by anything at all, so that no cache could tell requesters apart. */
  readonly isDeclared: boolean;
  readonly #authenticators: readonly Authenticator[];

  constructor(private readonly app: App) {
    this.#authenticators = app.getAll(Authenticator);
    this.isDeclared = this.#authenticators.every((authenticator) => authenticator.headers);
    this.headers = [
      ...new Set(this.#authenticators.flatMap(({ headers }) => headers ?? ['Authorization', 'Cookie'])),
    ];
  }

  accountOf(request: Request, client: Client): MaybePromise<Account> {
    const concerned = this.#authenticators.filter(
      ({ headers }) => headers?.some((name) => request.headers.has(name)) ?? true,
    );
    return concerned.length === 0
      ? this.app.withRolePermissions(anonymous)
      : this.#ask(concerned, request, client);
  }

  async #ask(authenticators: readonly Authenticator[], request: Request, client: Client): Promise<Account> {
    try {
      for (const authenticator of authenticators) {
        const account = await authenticator.authenticate(request, client);
        if (account) return this.app.withRolePermissions(account);
      }
      return this.app.withRolePermissions(anonymous);
    } catch (error) {
      if (!(error instanceof AuthenticationError)) throw error;
      throw error.retryAfter === undefined
        ? new HttpError(401, error.message, { 'www-authenticate': 'Bearer' })
        : new HttpError(429, error.message, { 'retry-after': String(Math.ceil(error.retryAfter)) });
    }
  }
}
