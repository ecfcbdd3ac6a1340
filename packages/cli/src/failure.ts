import { describeError } from 'drupelet';

/** A failure as a message, with its place in the user's code. `DRUPELET_DEBUG=1` gives the whole stack. */
export function describeFailure(error: unknown): string {
  return (process.env.DRUPELET_DEBUG && (error as Error | undefined)?.stack) || describeError(error);
}
