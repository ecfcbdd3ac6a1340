import { join } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import type { ImportOptions, ImportReport } from 'drupelet/drupal';
import { describeFailure } from '../failure.js';
import { print, progressReporter } from '../with-app.js';

interface Flags extends ImportOptions {
  readonly watch?: boolean;
  readonly interval?: number;
}

export function addImportCommand(program: Command): void {
  program
    .command('import')
    .description('Make a site of another system, or bring it up to date')
    .command('drupal')
    .description('Import a Drupal 9, 10 or 11 site. Run again, it applies only what has changed')
    .requiredOption('--source <url>', "Drupal's database: sqlite:FILE, mysql://… or postgres://…")
    .requiredOption('--out <dir>', "the site's folder")
    .option('--files <dir>', "Drupal's public files, usually sites/default/files")
    .option('--private-files <dir>', "Drupal's private files")
    .option('--config-dir <dir>', 'a configuration export, read in place of the config table')
    .option('--prefix <text>', 'the table prefix, if the database holds several sites')
    .option(
      '--database <url>',
      'where the content goes: postgres://… or sqlite:PATH (default: SQLite in --out)',
    )
    .option('--base-url <url>', "the front end's address, for meta tags and sitemaps")
    .option('--watch', 'go on importing until stopped')
    .option('--interval <seconds>', 'with --watch, the pause between imports (default: 5)', toSeconds)
    .action(async ({ watch, ...flags }: Flags) => {
      const { importDrupal, watchDrupal } = await import('drupelet/drupal');
      const show = progressReporter();
      let isFirst = true;
      const options: ImportOptions = {
        ...flags,
        onProgress: ({ subject, done, total }) => isFirst && show(`${subject}: ${done} of ${total}`),
      };
      if (!watch) return printReport(await importDrupal(options), flags.out);

      const stop = new AbortController();
      for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
      const log = newsPrinter();
      await watchDrupal({
        ...options,
        signal: stop.signal,
        onError: (error) => log([`Failed, and will try again: ${describeFailure(error)}`]),
        onImport(report) {
          if (isFirst) printReport(report, flags.out);
          if (isFirst) print('Watching Drupal for changes.');
          log([...report.warnings, ...report.skipped.map((line) => `Skipped: ${line}`)], isFirst);
          if (!isFirst) for (const line of changesOf(report)) print(stamped(line));
          isFirst = false;
        },
      });
    });
}

function toSeconds(given: string): number {
  if (Number(given) > 0 && Number(given) <= 86_400) return Number(given);
  throw new InvalidArgumentError('It must be a number of seconds, up to a day.');
}

function printReport({ entities, files, written, skipped, warnings }: ImportReport, out: string): void {
  if (process.stderr.isTTY) process.stderr.write('\x1b[K');
  const rows = [
    ['', 'created', 'updated', 'unchanged', 'deleted'],
    ...Object.entries(entities).map(([type, { created, updated, unchanged, deleted }]) =>
      [type, created, updated, unchanged, deleted].map(String),
    ),
  ];
  const width = Math.max(...rows.map(([name]) => name!.length));
  for (const [name, ...counts] of rows)
    print(name!.padEnd(width) + counts.map((count) => count.padStart(11)).join(''));
  print(`\nFiles: ${files.copied} copied, ${files.unchanged} unchanged, ${files.removed} removed.`);
  if (written.length > 0) print(`Wrote ${written.join(', ')}.`);
  if (skipped.length > 0) print(`\nSkipped:\n${skipped.map((line) => `- ${line}`).join('\n')}`);
  if (warnings.length > 0) print(`\nWarnings:\n${warnings.map((line) => `- ${line}`).join('\n')}`);
  print(`\nServe it with: drupelet serve --config ${join(out, 'drupelet.config.mjs')}`);
}

function changesOf({ entities, files, written }: ImportReport): string[] {
  const describe = (subject: string, counts: Record<string, number>): string[] => {
    const parts = Object.entries(counts).flatMap(([verb, count]) => (count > 0 ? `${count} ${verb}` : []));
    return parts.length > 0 ? [`${subject}: ${parts.join(', ')}`] : [];
  };
  return [
    ...Object.entries(entities).flatMap(([type, { created, updated, deleted }]) =>
      describe(type, { created, updated, deleted }),
    ),
    ...describe('files', { copied: files.copied, removed: files.removed }),
    ...(written.length > 0 ? [`Wrote ${written.join(', ')}. Servers read them when they start.`] : []),
  ];
}

/** Prints each line that was not among those of the call before. */
function newsPrinter(): (lines: readonly string[], areKnown?: boolean) => void {
  let earlier: readonly string[] = [];
  return (lines, areKnown = false) => {
    if (!areKnown) for (const line of lines) if (!earlier.includes(line)) print(stamped(line));
    earlier = lines;
  };
}

function stamped(line: string): string {
  return `${new Date().toISOString()} ${line}`;
}
