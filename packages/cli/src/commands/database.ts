import type { Command } from 'commander';
import { appCommand, type AppFlags, print, withApp } from '../with-app.js';

export function addDatabaseCommands(program: Command): void {
  const group = program.command('db').description("Copy and back up the content module's database");
  const summary = (counts: Record<string, number>): string =>
    `${counts.drupelet_entity} entities and ${counts.drupelet_revision} revisions`;

  group
    .command('copy <from> <to>')
    .description('Copy a site to an empty database, and verify the copy. Each is sqlite:PATH or postgres://…')
    .action(async (from: string, to: string) => {
      const { copyDatabase, withoutPassword } = await import('drupelet/content');
      print(`Copied and verified ${summary(await copyDatabase(from, to))} in ${withoutPassword(to)}.`);
    });

  appCommand(
    group,
    'backup <file>',
    "Write the app's database to a new SQLite file; it is safe while serving",
  ).action((file: string, flags: AppFlags) =>
    withApp(flags, async (app) => {
      const { backUpDatabase } = await import('drupelet/content');
      print(`Backed up and verified ${summary(await backUpDatabase(app, file))} in ${file}.`);
    }),
  );
}
