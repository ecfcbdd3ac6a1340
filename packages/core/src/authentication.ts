import type { Account } from './account.js';
import { Hook } from './hook.js';
import type { MaybePromise } from './maybe-promise.js';

/** What is known of a client besides its request. */
export interface Client {
  /** Its network address, where the transport knows one. */
  readonly address?: string | undefined;
}

/** Recognises the sender of an HTTP request. The first authenticator to give an account wins. */
export abstract class Authenticator extends Hook {
  /**
   * The request headers that it reads. It is asked only about requests that have one, and shared caches are
   * told to vary by them. Without this list it is asked about every request, and nothing that depends on
   * permissions is public.
   */
  readonly headers?: readonly string[] | undefined;
  /** Gives nothing if the request has no credentials of its kind; throws {@link AuthenticationError} for bad ones. */
  abstract authenticate(request: Request, client: Client): MaybePromise<Account | null | undefined>;
}

/** Refuses a request with status 401, or with 429 if `retryAfter` gives the seconds to wait. */
export class AuthenticationError extends Error {
  override readonly name = 'AuthenticationError';

  constructor(
    message: string,
    readonly retryAfter?: number,
  ) {
    super(message);
  }
}

/** Gives roles their permissions. The answer for a role must not change while the app runs. */
export abstract class RoleProvider extends Hook {
  abstract permissionsOf(role: string): readonly string[];
}
