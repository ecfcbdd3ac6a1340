import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addDatabaseCommands } from './commands/database.js';
import { addDirectivesCommand } from './commands/directives.js';
import { addGatsbyCommands } from './commands/gatsby.js';
import { addImportCommand } from './commands/import.js';
import { addInitCommand } from './commands/init.js';
import { addInspectCommands } from './commands/inspect.js';
import { addQueryCommand } from './commands/query.js';
import { addRoutesCommands } from './commands/routes.js';
import { addRoutingCommands } from './commands/routing.js';
import { addScaffoldCommand } from './commands/scaffold.js';
import { addSeoCommands } from './commands/seo.js';
import { addServeCommand } from './commands/serve.js';
import { addUserCommands } from './commands/user.js';
import { describeFailure } from './failure.js';

/** Commands import what they need when they run, so that each starts quickly. */
export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8')) as {
    version: string;
  };
  const program = new Command('drupelet')
    .description('Build, inspect and serve a Drupelet app.')
    .version(version)
    .showHelpAfterError('Run it with --help to see its options.');
  addInitCommand(program);
  addServeCommand(program);
  addQueryCommand(program);
  addInspectCommands(program);
  addImportCommand(program);
  addScaffoldCommand(program);
  addUserCommands(program);
  addDatabaseCommands(program);
  addRoutingCommands(program);
  addRoutesCommands(program);
  addDirectivesCommand(program);
  addGatsbyCommands(program);
  addSeoCommands(program);
  return program;
}

export async function run(argv: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(argv);
  } catch (error) {
    process.stderr.write(`${describeFailure(error)}\n`);
    process.exitCode = 1;
  }
}
