import { GraphQLError } from 'graphql';

/**
 * Why a request was not executed: it is `invalid`, the account is `forbidden` to send it, it is `unsafe` for a
 * read-only transport such as GET, the persisted document that it names is `unknown`, or it is a subscription
 * and so needs `streaming`.
 */
export type RefusalReason = 'invalid' | 'forbidden' | 'unsafe' | 'unknown' | 'streaming';

/** Thrown on the way to execution, and turned into a response without `data`. */
export class Refusal extends Error {
  constructor(
    readonly reason: RefusalReason,
    readonly errors: readonly GraphQLError[],
  ) {
    super(errors[0]?.message);
  }
}

export function refuse(reason: RefusalReason, message: string, extensions?: Record<string, string>): Refusal {
  return new Refusal(reason, [
    new GraphQLError(message, { extensions: { category: 'request', ...extensions } }),
  ]);
}
