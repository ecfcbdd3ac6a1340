import { fileURLToPath } from 'node:url';
import { ConfigurationError } from 'drupelet';
import { GraphQLError } from 'graphql';

const OWN_FOLDER = fileURLToPath(new URL('../../', import.meta.url));

/** An error as a message with its place in the user's code. `DRUPELET_DEBUG=1` gives the whole stack. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (process.env.DRUPELET_DEBUG) return error.stack ?? error.message;
  if (error instanceof ConfigurationError || error instanceof GraphQLError) return error.message;
  const place = placeOf(error);
  return place && !error.message.includes(place) ? `${place}: ${error.message}` : error.message;
}

/** The innermost frame that is in neither Node, a dependency nor Drupelet. */
function placeOf({ stack = '' }: Error): string | undefined {
  for (const [, location, line] of stack.matchAll(
    /^\s+at (?:.*\(|async )?((?:file:\/\/)?(?:\/|\w:\\)[^\n]*?):(\d+):\d+\)?$/gm,
  )) {
    const path = location!.startsWith('file:') ? fileURLToPath(location!) : location!;
    if (!path.includes('node_modules') && !path.startsWith(OWN_FOLDER)) return `${path}:${line}`;
  }
  return undefined;
}
