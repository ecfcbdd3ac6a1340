import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import { type Account, type App, ConfigurationError } from 'drupelet';
import { appCommand, type AppFlags, print, withApp } from '../with-app.js';

interface Flags extends AppFlags {
  readonly variables?: string;
  readonly operation?: string;
  readonly language?: string;
  readonly user?: string;
}

export function addQueryCommand(program: Command): void {
  appCommand(
    program,
    'query <text>',
    'Run a query or mutation and print its result; "-" reads it from standard input',
  )
    .option('--variables <json>', 'its variables')
    .option('--operation <name>', 'the operation to run, if there are several')
    .option('--language <code>', 'the language of the request')
    .option('--user <name>', 'run as this user of the content module (default: anonymous)')
    .action(async (given: string, flags: Flags) => {
      const query = given === '-' ? await text(process.stdin) : given;
      const variables = flags.variables === undefined ? undefined : parseVariables(flags.variables);
      await withApp(flags, async (app) => {
        const account = flags.user === undefined ? undefined : await accountNamed(app, flags.user);
        const result = await app
          .server(flags.server)
          .execute({ query, variables, account, operationName: flags.operation, language: flags.language });
        print(JSON.stringify(result, null, 2));
        if (result.errors) process.exitCode = 1;
      });
    });
}

function parseVariables(json: string): Record<string, unknown> {
  try {
    const variables: unknown = JSON.parse(json);
    if (typeof variables === 'object' && !Array.isArray(variables))
      return variables as Record<string, unknown>;
  } catch {
    // Told below.
  }
  throw new ConfigurationError(`--variables must be a JSON object, such as '{"id": 1}'.`);
}

async function accountNamed(app: App, name: string): Promise<Account> {
  const { accountOf, Users } = await import('drupelet/content');
  const user = await app.get(Users).findByName(name);
  const account = user && accountOf(user);
  if (!account)
    throw new ConfigurationError(user ? `The user "${name}" is blocked.` : `There is no user "${name}".`);
  return account;
}
