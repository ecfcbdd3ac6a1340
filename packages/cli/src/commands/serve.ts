import { once } from 'node:events';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { findConfig } from '../config.js';
import { greeting, serveUntil } from '../serving.js';
import { appCommand, type AppFlags, print } from '../with-app.js';

interface ServeFlags extends AppFlags {
  readonly port: number;
  readonly host: string;
  readonly watch?: boolean;
}

export function addServeCommand(program: Command): void {
  appCommand(program, 'serve', 'Serve every endpoint of the app over HTTP')
    .addOption(
      new Option('-p, --port <number>', 'the port; 0 takes a free one')
        .env('PORT')
        .default(4000)
        .argParser(toPort),
    )
    .addOption(new Option('--host <address>', 'the address to listen on').default('127.0.0.1'))
    .option(
      '-w, --watch',
      'apply saved changes at once; after a mistake, the last good version keeps serving',
    )
    .action(async (flags: ServeFlags) => {
      const file = findConfig(flags.config);
      const stopped = Promise.race(['SIGTERM', 'SIGINT'].map((signal) => once(process, signal)));
      if (flags.watch) return (await import('../watch/supervisor.js')).serveWatching(file, flags, stopped);
      await serveUntil(file, flags, stopped, (app, url) => print(greeting(app, url)));
    });
}

function toPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 65_536) return Number(text);
  throw new InvalidArgumentError('It must be a number from 0 to 65535.');
}
