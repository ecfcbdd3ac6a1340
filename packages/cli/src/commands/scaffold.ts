import { dirname, join, relative, resolve } from 'node:path';
import type { Command } from 'commander';
import { findConfig } from '../config.js';
import { appCommand, type AppFlags, print, withApp } from '../with-app.js';

export function addScaffoldCommand(program: Command): void {
  appCommand(
    program,
    'scaffold <dir>',
    'Write the content model out as a schema of your own, resolved by directives',
  )
    .option('--force', 'overwrite the files that differ')
    .action((dir: string, flags: AppFlags & { force?: boolean }) =>
      withApp(flags, async (app) => {
        const { written, kept } = await (await import('drupelet/autoschema')).scaffold(app, dir, flags);
        for (const name of written) print(`Wrote ${join(dir, name)}`);
        for (const name of kept) print(`Kept ${join(dir, name)}, which differs. --force overwrites it.`);
        if (written.length + kept.length === 0) print(`${dir} is up to date.`);
        if (written.includes('index.mjs')) print(instructions(dir, findConfig(flags.config)));
      }),
    );
}

function instructions(dir: string, config: string): string {
  const path = relative(dirname(config), resolve(dir, 'index.mjs')).replaceAll('\\', '/');
  return `
To serve it, add to ${config}:

  import { directives } from 'drupelet/directives';
  import { schemaModule, schemaServer } from '${path.startsWith('../') ? path : `./${path}`}';

  modules: [..., directives(), schemaModule],
  servers: { ..., own: { ...schemaServer, endpoint: '/graphql/own' } },`;
}
