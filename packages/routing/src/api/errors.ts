import { GraphQLError } from 'graphql';

/** A client's mistake, which it is shown. */
export function badInput(message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: 'BAD_USER_INPUT' } });
}
