import type { Account } from './account.js';
import { Hook } from './hook.js';
import type { MaybePromise } from './maybe-promise.js';

export interface RouteContext {
  /** The values of the path's `:name` parts, decoded. */
  readonly params: Readonly<Record<string, string>>;
  /** Whether the server has begun to shut down. */
  readonly isDraining: boolean;
  /** Authenticates the request. The account has the permissions of its roles. */
  account(): Promise<Account>;
}

/** A route that a module adds to `drupelet/http`. */
export abstract class HttpRoute extends Hook {
  /** GET, which also answers HEAD, by default. */
  readonly method?: 'GET' | 'POST';
  /** A pattern in Hono's syntax, such as `/files/:path{.+}`. */
  abstract readonly path: string;
  abstract handle(request: Request, context: RouteContext): MaybePromise<Response>;
}

/** Says whether a part of the app can serve; the readiness route asks them all. */
export abstract class ReadinessCheck extends Hook {
  abstract readonly name: string;
  abstract isReady(): MaybePromise<boolean>;
}
