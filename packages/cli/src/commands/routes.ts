import type { Command } from 'commander';
import type { RouteResolver } from 'drupelet/routing';
import { appCommand, type AppFlags, print, withApp } from '../with-app.js';

interface Flags extends AppFlags {
  readonly channel?: string;
  readonly environment?: string;
  readonly locale?: string;
  readonly json?: boolean;
}

function withResolver(flags: Flags, use: (resolver: RouteResolver) => Promise<void>): Promise<void> {
  return withApp(flags, async (app) =>
    use((await import('drupelet/routing')).createRouteResolver(app, flags.channel, flags)),
  );
}

export function addRoutesCommands(program: Command): void {
  const routes = program.command('routes').description("Look into a channel's URLs");
  const command = (signature: string, description: string): Command =>
    appCommand(routes, signature, description)
      .option('--channel <name>', 'the channel (default: the first)')
      .option('--environment <name>', "which of the channel's base URLs to use");

  command('diagnose <id-or-path>', 'Say whether a document resolves, and if not, why; fails unless it does')
    .option('--locale <code>', 'the locale to resolve in')
    .option('--json', 'print the result as JSON')
    .action((subject: string, flags: Flags) =>
      withResolver(flags, async (resolver) => {
        const result = await resolver.diagnose(subject, flags);
        const lines = Object.entries(result).map(([name, value]) => `${name}: ${[value].flat().join(', ')}`);
        print(flags.json ? JSON.stringify(result, null, 2) : lines.join('\n'));
        if (result.status !== 'resolved') process.exitCode = 1;
      }),
    );

  command('conflicts', 'List the URLs that several documents have; fails if there is one').action(
    (flags: Flags) =>
      withResolver(flags, async (resolver) => {
        const conflicts = await resolver.conflicts();
        for (const { url, documents } of conflicts)
          print([url, ...documents.map(({ id, type, locale }) => `  ${id} (${type}, ${locale})`)].join('\n'));
        if (conflicts.length > 0) process.exitCode = 1;
        else print('No two documents have one URL.');
      }),
  );

  command('rebuild [type]', 'Repair the route maps of one type, or of all').action(
    (type: string | undefined, flags: Flags) =>
      withResolver(flags, async (resolver) => {
        for (const name of type === undefined ? await resolver.getRoutableTypes() : [type]) {
          await resolver.rebuildType(name);
          print(`Rebuilt the route maps of ${name}.`);
        }
      }),
  );
}
