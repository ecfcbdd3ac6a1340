import { fileURLToPath } from 'node:url';
import { didYouMean as formatSuggestions } from 'graphql/jsutils/didYouMean.js';
import { suggestionList } from 'graphql/jsutils/suggestionList.js';

/** Mistakes in a user's modules, schema, settings or files: all that were found, one sentence or two each. */
export class ConfigurationError extends Error {
  override readonly name = 'ConfigurationError';
  readonly problems: readonly string[];

  constructor(problems: string | readonly string[], options?: ErrorOptions) {
    const list = typeof problems === 'string' ? [problems] : [...new Set(problems)];
    super(
      list.length === 1
        ? list[0]
        : `Found ${list.length} problems:\n${list.map((problem) => `- ${problem}`).join('\n')}`,
      options,
    );
    this.problems = list;
  }
}

/** Collects what start-up finds, so that one run reports everything. */
export class Problems {
  readonly errors: string[] = [];
  readonly warnings: string[] = [];

  add(problem: string): void {
    this.errors.push(problem);
  }

  /** Runs a user's code; what it throws becomes a problem of `place`. */
  attempt<T>(place: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.#addThrown(place, error);
      return undefined;
    }
  }

  async attemptAsync(place: string, work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#addThrown(place, error);
    }
  }

  #addThrown(place: string, error: unknown): void {
    if (error instanceof ConfigurationError) this.errors.push(...error.problems);
    else this.add(`${place}: ${describeError(error)}`);
  }

  throwIfAny(): void {
    if (this.errors.length > 0) throw new ConfigurationError(this.errors);
  }
}

/** Gives ` Did you mean "x"?` for the options that are spelled like `name`, or nothing. */
export function didYouMean(name: string, options: Iterable<string>): string {
  return formatSuggestions(suggestionList(name, [...options]).slice(0, 3));
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null)?.message;
  return typeof message === 'string' ? message : String(error);
}

/** Reports each key of `given` that is not a known one. */
export function unknownKeys(given: object, known: readonly string[], place: string): string[] {
  return Object.keys(given)
    .filter((key) => !known.includes(key))
    .map((key) => `${place} has no setting "${key}".${didYouMean(key, known)}`);
}

const OWN_FILE = fileURLToPath(import.meta.url);
const OWN_FOLDER = fileURLToPath(new URL('../../', import.meta.url));

/** An error's message, after the place in the user's own code that it came from, if it came from there. */
export function describeError(error: unknown): string {
  const message = messageOf(error);
  const place =
    error instanceof Error && !(error instanceof ConfigurationError) ? placeInUserCode(error) : undefined;
  return place && !message.includes(place) ? `${place}: ${message}` : message;
}

/** The `file:line` of an error's innermost frame that is in neither Node, a dependency nor Drupelet. */
function placeInUserCode({ stack = '' }: Error): string | undefined {
  for (const [, location, line] of stack.matchAll(
    /^\s+at (?:.*\(|async )?((?:file:\/\/)?(?:\/|\w:\\)[^\n]*?):(\d+):\d+\)?$/gm,
  )) {
    const path = location!.startsWith('file:') ? fileURLToPath(location!) : location!;
    // Past `attempt` lies the call of `createApp`, which is not where the mistake is.
    if (path === OWN_FILE) break;
    if (!path.includes('node_modules') && !path.startsWith(OWN_FOLDER)) return `${path}:${line}`;
  }
  return undefined;
}
