import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import { type App, ConfigurationError } from 'drupelet';
import type { Entity } from 'drupelet/content';
import { appCommand, type AppFlags, collect, print, withApp } from '../with-app.js';

interface UserFlags extends AppFlags {
  readonly mail?: string;
  readonly role?: string[];
  readonly password?: string;
  readonly block?: boolean;
  readonly unblock?: boolean;
}

export function addUserCommands(program: Command): void {
  const group = program.command('user').description("Manage the content module's users and their API keys");
  const withDetails = (command: Command): Command =>
    command
      .option('--mail <address>', 'the email address')
      .option('--role <id>', 'a role; may be repeated', collect)
      .option(
        '--password <text>',
        'the password; "-" reads it from standard input, which keeps it out of the shell history',
      );

  withDetails(appCommand(group, 'create <name>', 'Create a user')).action((name: string, flags: UserFlags) =>
    withApp(flags, async (app) => {
      const { Entities } = await import('drupelet/content');
      const user = await app.get(Entities).create('user', { name, ...(await valuesOf(flags)) });
      print(`Created user ${user.id}, "${name}".`);
    }),
  );

  withDetails(
    appCommand(group, 'update <name>', "Change a user's details; the roles given replace the present ones"),
  )
    .option('--block', 'refuse their password and keys')
    .option('--unblock', 'accept them again')
    .action((name: string, flags: UserFlags) =>
      withApp(flags, async (app) => {
        const { Entities } = await import('drupelet/content');
        await app.get(Entities).update('user', (await userNamed(app, name)).id, await valuesOf(flags));
        print(`Updated user "${name}".`);
      }),
    );

  appCommand(group, 'key <name>', 'Print a new API key for a user; it is not shown again')
    .option(
      '--label <text>',
      'tells it from their other keys; it replaces one with the same label',
      'default',
    )
    .option('--permission <name>', 'a permission that the key carries; may be repeated', collect)
    .option('--revoke', 'delete the key with this label')
    .action((name: string, flags: AppFlags & { label: string; permission?: string[]; revoke?: boolean }) =>
      withApp(flags, async (app) => {
        const users = app.get((await import('drupelet/content')).Users);
        const [user, { label }] = [await userNamed(app, name), flags];
        if (!flags.revoke)
          return print(await users.createApiKey(user, { label, permissions: flags.permission }));
        if (!(await users.revokeApiKey(user, label)))
          throw new ConfigurationError(`"${name}" has no key "${label}".`);
        print(`Revoked the key "${label}" of "${name}".`);
      }),
    );
}

async function valuesOf({
  mail,
  role,
  password,
  block,
  unblock,
}: UserFlags): Promise<Record<string, unknown>> {
  const pass = password === '-' ? (await text(process.stdin)).replace(/\r?\n$/, '') : password;
  return { mail, roles: role, pass, status: block ? false : unblock };
}

async function userNamed(app: App, name: string): Promise<Entity> {
  const user = await app.get((await import('drupelet/content')).Users).findByName(name);
  if (!user) throw new ConfigurationError(`There is no user "${name}".`);
  return user;
}
