import { ConfigurationError } from 'drupelet';
import type { Tokens } from 'drupelet/routing';

/** What is wrong with a text's tokens here, if anything. Left in, an unknown one would stop the site from starting. */
export function tokenProblem(
  tokens: Tokens,
  text: string,
  entityType?: string,
  bundles?: readonly string[],
): string | undefined {
  try {
    tokens.compile(text, { entityType, bundles }, '');
    return undefined;
  } catch (error) {
    if (!(error instanceof ConfigurationError)) throw error;
    return error.problems[0]!.replace(/^: /, '');
  }
}
