import { randomUUID } from 'node:crypto';
import { type FieldNode, GraphQLError, type GraphQLFormattedError } from 'graphql';
import type { Logger } from '../logger.js';
import { failureOrigins } from '../steps/produce.js';

/** One broken source can fail a whole list; the log needs only the first few. */
const MOST_LOGGED = 10;

/**
 * Formats errors for a client. A `GraphQLError` is meant for it; anything else that a resolver throws may hold
 * secrets, so the client gets an id, and the log gets the cause under that id.
 */
export function maskErrors(
  errors: readonly GraphQLError[],
  { server, debug, logger }: { server: string; debug: boolean; logger: Logger },
): GraphQLFormattedError[] {
  const ids = new Map<Error, string>();
  let lastId = '';
  return errors.map((error) => {
    const cause = error.originalError;
    const formatted = error.toJSON();
    if (!cause || cause instanceof GraphQLError || (!error.path && error.nodes)) {
      return {
        ...formatted,
        extensions: { category: error.path && cause ? 'user' : 'graphql', ...error.extensions },
      };
    }
    if (!ids.has(cause) && ids.size < MOST_LOGGED) {
      ids.set(cause, (lastId = randomUUID()));
      const field = (error.nodes?.[0] as FieldNode | undefined)?.name.value;
      const origin = { field, ...failureOrigins.get(cause), path: error.path?.join('.') };
      logger.error({ id: lastId, server, ...origin, cause: describeCause(cause) }, 'Unexpected error');
    }
    const details = debug ? { debugMessage: cause.message, trace: cause.stack?.split('\n').slice(1) } : {};
    return {
      ...formatted,
      message: 'Internal server error',
      extensions: { category: 'internal', id: ids.get(cause) ?? lastId, ...details },
    };
  });
}

/** Drivers hang queries, parameters and requests on their errors, so only these parts are logged. */
function describeCause({ name, message, stack, cause }: Error, depth = 0): object {
  return {
    name,
    message,
    stack,
    cause: cause instanceof Error && depth < 3 ? describeCause(cause, depth + 1) : undefined,
  };
}
