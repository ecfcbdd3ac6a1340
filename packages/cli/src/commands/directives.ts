import type { Command } from 'commander';
import { createApp } from 'drupelet';
import { findConfig, loadConfig } from '../config.js';
import { type AppFlags, print } from '../with-app.js';

export function addDirectivesCommand(program: Command): void {
  program
    .command('directives')
    .description("Print the declarations of the app's directives, for editors")
    .option('-c, --config <file>', 'the config file (default: drupelet.config.ts, .mjs or .js)')
    .action(async ({ config }: AppFlags) => {
      const { printDirectives } = await import('drupelet/directives');
      const { modules = [] } = await loadConfig(findConfig(config));
      // No server is built and no module started: the schema may be unfinished, and the database far away.
      const app = await createApp({
        modules: modules.map((module) => ({ ...module, start: undefined, stop: undefined })),
        logger: { info() {}, warn() {}, error() {} },
      });
      print(printDirectives(app));
    });
}
