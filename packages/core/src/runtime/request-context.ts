import type { Account } from '../account.js';
import type { OperationContext } from '../resolvers/resolver.js';
import { LANGUAGE_CONTEXT } from './frame.js';
import type { Operation } from './operation.js';

/** The context object of our own servers. Like `field`, it records what is read from it. */
export class RequestContext implements OperationContext {
  readonly #operation: Operation;

  constructor(operation: Operation) {
    this.#operation = operation;
  }

  static operationOf(context: unknown): Operation | undefined {
    return context instanceof RequestContext ? context.#operation : undefined;
  }

  get account(): Account {
    this.#operation.dependencies.contexts.add('user');
    return this.#operation.account;
  }

  get language(): string | undefined {
    this.#operation.dependencies.contexts.add(LANGUAGE_CONTEXT);
    return this.#operation.scope.language;
  }
}
