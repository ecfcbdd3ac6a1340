import type { Client } from 'drupelet';

/** What the server that runs the handler knows of a request's connection. */
export interface Connection extends Client {
  /** Aborts when the client has gone. By default, the request's own signal. */
  readonly signal?: AbortSignal;
  /** Aborts when the server starts to shut down. */
  readonly draining?: AbortSignal;
}
