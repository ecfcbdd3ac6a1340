import type { Command } from 'commander';
import { type App, ConfigurationError } from 'drupelet';
import type { GatsbyBuilds } from 'drupelet/gatsby';
import { appCommand, type AppFlags, print, withApp } from '../with-app.js';

async function buildsOf(app: App): Promise<GatsbyBuilds> {
  const [builds] = app.getAll((await import('drupelet/gatsby')).GatsbyBuilds);
  if (!builds) throw new ConfigurationError('The app does not have gatsby() among its modules.');
  return builds;
}

export function addGatsbyCommands(program: Command): void {
  const gatsby = program.command('gatsby').description('Work with Gatsby builds');
  appCommand(
    gatsby,
    'build [server]',
    "Call a server's build webhooks, unless the deployed site is up to date",
  )
    .option('--force', 'call them even if it is')
    .action((server: string | undefined, flags: AppFlags & { force?: boolean }) =>
      withApp(flags, async (app) => {
        const { triggered, buildId, webhooks } = await (
          await buildsOf(app)
        ).trigger(server ?? flags.server, flags);
        print(
          triggered
            ? `Requested build ${buildId} from ${webhooks.join(', ')}.`
            : `The site is up to date, at build ${buildId}.`,
        );
      }),
    );
}
