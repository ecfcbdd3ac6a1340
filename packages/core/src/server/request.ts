import type { ExecutionResult, OperationTypeNode } from 'graphql';
import type { Account } from '../account.js';
import { Hook } from '../hook.js';
import type { Tracer } from '../runtime/operation.js';

export interface GraphQLRequest {
  readonly query?: string | null | undefined;
  /** The id of a persisted document, in place of `query`. */
  readonly queryId?: string | null | undefined;
  readonly variables?: Readonly<Record<string, unknown>> | null | undefined;
  readonly operationName?: string | null | undefined;
  readonly extensions?: Readonly<Record<string, unknown>> | null | undefined;
  /** Anonymous by default. */
  readonly account?: Account | null | undefined;
  readonly language?: string | undefined;
  /** Such as `https://api.example.com`, for absolute URLs. */
  readonly origin?: string | undefined;
  /** Stops the work between steps. */
  readonly signal?: AbortSignal | undefined;
  /** Refuses mutations, as a GET request must. */
  readonly readOnly?: boolean;
  /** Makes `respond` leave unexpected errors as they are, for tests and tools. */
  readonly unmasked?: boolean;
}

export interface OperationEvent {
  readonly server: string;
  readonly type: OperationTypeNode;
  readonly name: string | undefined;
  readonly query: string;
  readonly variables: Readonly<Record<string, unknown>>;
  readonly account: Account;
}

/** Hears of each execution. A cache hit or a refused request is none. */
export abstract class OperationListener extends Hook {
  /** Asked for each operation. One that no listener is active for takes a faster way. */
  isActive?(): boolean;
  /** Is awaited. What it throws fails the operation. */
  before?(event: OperationEvent): unknown;
  after?(event: OperationEvent, result: ExecutionResult): unknown;
  /** Asks to be told of each run of a producer in this operation. */
  trace?(event: OperationEvent): Tracer | undefined;
}
