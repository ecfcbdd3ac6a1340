import type { Command } from 'commander';
import { type App, createApp, type Logger } from 'drupelet';
import { findConfig, loadConfig } from './config.js';

export interface AppFlags {
  readonly config?: string;
  readonly server?: string;
}

/** Adds a command that works on an app. */
export function appCommand(parent: Command, signature: string, description: string): Command {
  return parent
    .command(signature)
    .description(description)
    .option('-c, --config <file>', 'the config file (default: drupelet.config.ts, .mjs or .js)')
    .option('-s, --server <name>', 'the server (default: the first)');
}

/** A command's output is its result, so only errors are logged, as plain lines. */
const quiet: Logger = {
  info() {},
  warn() {},
  error: (details, message) => void process.stderr.write(`${message}: ${JSON.stringify(details)}\n`),
};

export async function withApp<T>({ config }: AppFlags, use: (app: App) => T | Promise<T>): Promise<T> {
  const app = await createApp({ logger: quiet, ...(await loadConfig(findConfig(config))) });
  try {
    return await use(app);
  } finally {
    await app.close();
  }
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** Shows progress on standard error: in place on a terminal, and now and then elsewhere. */
export function progressReporter(): (text: string) => void {
  let last = 0;
  return (text) => {
    if (process.stderr.isTTY) process.stderr.write(`${text}\x1b[K\r`);
    else if (Date.now() - last > 2000) process.stderr.write(`${text}\n`);
    else return;
    last = Date.now();
  };
}

/** Collects the values of an option that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
