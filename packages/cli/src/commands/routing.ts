import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { appCommand, type AppFlags, print, progressReporter, withApp } from '../with-app.js';

export function addRoutingCommands(program: Command): void {
  const aliases = program.command('aliases').description('Work with URL aliases');
  appCommand(aliases, 'generate', 'Apply the alias patterns to the whole site; explicit aliases stay')
    .option('--dry-run', 'print what would change, and write nothing')
    .action((flags: AppFlags & { dryRun?: boolean }) =>
      withApp(flags, async (app) => {
        const report = progressReporter();
        const { entities, changed } = await app.get((await import('drupelet/routing')).Aliases).generate({
          dryRun: flags.dryRun,
          onChange: flags.dryRun
            ? ({ path, language, from, to }) => print(`${path} (${language}): ${from ?? '(none)'} → ${to}`)
            : undefined,
          onProgress: (done, total) => report(`${done} of ${total} entities`),
        });
        print(`${changed} aliases ${flags.dryRun ? 'would change' : 'changed'}, in ${entities} entities.`);
      }),
    );

  const redirects = program.command('redirects').description('Import and export redirects as CSV');
  appCommand(
    redirects,
    'import <file>',
    'Add the rows of source,target,status,language; if one is wrong, none is added',
  )
    .option('--encoding <name>', 'the code page of a file that is not Unicode, such as windows-1252')
    .action((file: string, flags: AppFlags & { encoding?: string }) =>
      withApp(flags, async (app) => {
        print(
          `Imported ${await app.get((await import('drupelet/routing')).Redirects).importCsv(file, flags)} redirects.`,
        );
      }),
    );

  appCommand(redirects, 'export [file]', 'Write all redirects to a file, or to standard output').action(
    (file: string | undefined, flags: AppFlags) =>
      withApp(flags, async (app) => {
        const lines = app.get((await import('drupelet/routing')).Redirects).exportCsv();
        await pipeline(lines, file ? createWriteStream(file) : process.stdout, { end: Boolean(file) });
      }),
  );
}
