import { ConfigurationError } from 'drupelet';
import { fold, ValidationError } from 'drupelet/content';
import type { CsvRow } from './csv.js';
import type { StoredRedirect } from './redirect.js';
import type { Redirect } from './written.js';

const MOST_PROBLEMS = 50;

interface Row {
  readonly line: number;
  readonly redirect: StoredRedirect;
}

/**
 * Saves the rows of a file, and gives the number of distinct redirects. Run it in a transaction.
 *
 * @throws {ConfigurationError} naming each row that is wrong.
 */
export async function importRows(
  rows: readonly CsvRow[],
  file: string,
  read: (redirect: Redirect) => StoredRedirect,
  save: (redirect: StoredRedirect) => Promise<void>,
): Promise<number> {
  const problems: { line: number; text: string }[] = [];
  const attempt = async (line: number, work: () => unknown): Promise<void> => {
    try {
      if (problems.length < MOST_PROBLEMS) await work();
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      problems.push({ line, text: error.violations.map(({ message }) => message).join(' ') });
    }
  };

  const distinct = new Map<string, Row>();
  const meaning = (redirect: StoredRedirect): string => JSON.stringify({ ...redirect, source: '' });
  for (const { line, source, target, status, language } of rows) {
    await attempt(line, () => {
      const redirect = read({ source, target, status: toCode(status), language: language || undefined });
      const key = `${redirect.language}:${fold(redirect.source)}?${redirect.query}`;
      const earlier = distinct.get(key);
      if (!earlier) distinct.set(key, { line, redirect });
      else if (meaning(earlier.redirect) !== meaning(redirect))
        throw ValidationError.of('not_unique', 'source', `Row ${earlier.line} sends ${source} elsewhere.`);
    });
  }
  for (const { line, redirect } of endsFirst([...distinct.values()]))
    await attempt(line, () => save(redirect));

  if (problems.length === 0) return distinct.size;
  throw new ConfigurationError(
    problems.sort((a, b) => a.line - b.line).map(({ line, text }) => `${file}, row ${line}: ${text}`),
  );
}

function toCode(status: string): number | undefined {
  if (!status) return undefined;
  const code = /^(\d{3})(?:[.,]0+)?(?:\s+\D+)?$/.exec(status)?.[1];
  if (code) return Number(code);
  throw ValidationError.of('invalid_type', 'status', `"${status}" is not a status code such as 301.`);
}

/**
 * The rows in their order, except that each comes after those that start at its target. A chain is then shortened
 * along the file's own links, not along older ones that the file replaces, and each link is written once.
 */
function endsFirst(rows: readonly Row[]): Set<Row> {
  const bySource = new Map<string, Row[]>();
  for (const row of rows) {
    const key = fold(row.redirect.source);
    if (!bySource.get(key)?.push(row)) bySource.set(key, [row]);
  }
  const [met, ordered] = [new Set<Row>(), new Set<Row>()];
  for (const first of rows) {
    const way = [first];
    for (let row = way.at(-1); row; row = way.at(-1)) {
      met.add(row);
      const next = bySource.get(fold(row.redirect.target))?.find((other) => !ordered.has(other));
      if (!next) ordered.add(way.pop()!);
      else if (!met.has(next)) way.push(next);
      else for (const one of openLoop(way.splice(way.indexOf(next)))) ordered.add(one);
    }
  }
  return ordered;
}

/** Rows that each lead to the next, and the last to the first: ends first, up to the latest row, which closes the loop. */
function openLoop(loop: readonly Row[]): Row[] {
  const latest = loop.indexOf(loop.reduce((a, b) => (a.line > b.line ? a : b)));
  return [...loop.slice(latest), ...loop.slice(0, latest)].reverse();
}
