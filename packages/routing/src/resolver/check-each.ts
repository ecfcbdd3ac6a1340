import { ConfigurationError } from 'drupelet';

/** Runs every check, and then reports all that they found. */
export function checkEach<Item, Result>(items: Iterable<Item>, check: (item: Item) => Result): Result[] {
  const problems: string[] = [];
  const results: Result[] = [];
  for (const item of items) {
    try {
      results.push(check(item));
    } catch (error) {
      if (!(error instanceof ConfigurationError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new ConfigurationError(problems);
  return results;
}
