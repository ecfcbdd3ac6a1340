import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addDatabaseCommands } from './commands/database.js';
import { addImportCommand } from './commands/import.js';
import { addInspectCommands } from './commands/inspect.js';
import { addQueryCommand } from './commands/query.js';
import { addRoutingCommands } from './commands/routing.js';
import { addSeoCommands } from './commands/seo.js';
import { addServeCommand } from './commands/serve.js';
import { addUserCommands } from './commands/user.js';
import { describeFailure } from './failure.js';

/** Commands import what they need when they run, so that each starts quickly. */
export async function run(argv: readonly string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8')) as {
    version: string;
  };
  const program = new Command('drupelet')
    .description('Build, inspect and serve a Drupelet app.')
    .version(version)
    .showHelpAfterError('Run it with --help to see its options.');
  addServeCommand(program);
  addQueryCommand(program);
  addInspectCommands(program);
  addImportCommand(program);
  addUserCommands(program);
  addDatabaseCommands(program);
  addRoutingCommands(program);
  addSeoCommands(program);
  try {
    await program.parseAsync(argv);
  } catch (error) {
    process.stderr.write(`${describeFailure(error)}\n`);
    process.exitCode = 1;
  }
}
