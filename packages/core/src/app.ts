import type { Account } from './account.js';
import type { Token } from './hook.js';
import type { ProducerDescription } from './producers/definition.js';
import type { Resolver } from './resolvers/resolver.js';
import type { Field } from './runtime/field.js';
import type { Server } from './server/server.js';

export interface Requester {
  /** Anonymous by default. */
  readonly account?: Account | undefined;
  readonly language?: string | undefined;
  readonly origin?: string | undefined;
}

/** A resolver's value, and what it depends on. */
export interface Evaluated<Value = unknown> {
  readonly value: Value;
  readonly tags: readonly string[];
  readonly contexts: readonly string[];
  readonly maxAge: number;
}

/** A running application, made by `createApp`. Services can inject it. */
export abstract class App {
  abstract readonly servers: readonly Server[];
  /** Every data producer, sorted by id. */
  abstract readonly producers: readonly (ProducerDescription & { readonly module: string })[];
  /** What start-up found doubtful, but not wrong. */
  abstract readonly warnings: readonly string[];

  /** By default, the first. */
  abstract server(name?: string): Server;
  abstract get<T>(token: Token<T>): T;
  /** Every binding of a hook, in module order; for a service, its one binding or none. */
  abstract getAll<T>(token: Token<T>): T[];

  /** The account with the permissions of its roles added. Servers do this for each request. */
  abstract withRolePermissions(account: Account): Account;
  /**
   * A `field` for code that runs outside a query and should still check access and batch its loads.
   * It remembers what it loads, so make one for each piece of work.
   */
  abstract createField(requester?: Requester): Field;
  /** Checks and runs a resolver outside any schema. Rejects with what the resolver fails with. */
  abstract evaluate<Value = unknown>(resolver: Resolver, requester?: Requester): Promise<Evaluated<Value>>;

  /** Ends the cache entries that have any of these tags. */
  abstract invalidateTags(tags: readonly string[]): Promise<void>;
  /** Stops the modules. Calling it again does nothing more. */
  abstract close(): Promise<void>;
}
