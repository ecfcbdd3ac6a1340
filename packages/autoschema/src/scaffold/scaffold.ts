import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { type App, ConfigurationError } from 'drupelet';
import { Model } from 'drupelet/content';
import { Router } from 'drupelet/routing';
import { scaffoldFiles } from './files.js';

/** Paths below the folder. A file that is already as it would be written is in neither list. */
export interface ScaffoldReport {
  readonly written: readonly string[];
  /** They differ from what would be written, and were left as they are. */
  readonly kept: readonly string[];
}

/**
 * Writes the content model out as a module for the `directable` schema. Only `force` overwrites a file.
 *
 * @example
 * const { written, kept } = await scaffold(app, 'schema');
 */
export async function scaffold(app: App, dir: string, { force = false } = {}): Promise<ScaffoldReport> {
  const [model] = app.getAll(Model);
  if (!model)
    throw new ConfigurationError('There is no content model to write out: the app has no content() module.');
  const id = `${basename(resolve(dir)).replace(/\W+/g, '_')}_schema`;
  const report = { written: [] as string[], kept: [] as string[] };
  for (const [name, text] of scaffoldFiles(model, id, app.getAll(Router).length > 0)) {
    const path = join(dir, name);
    await mkdir(dirname(path), { recursive: true });
    try {
      await writeFile(path, text, { flag: 'wx' });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      if ((await readFile(path, 'utf8')) === text) continue;
      if (!force) {
        report.kept.push(name);
        continue;
      }
      await writeFile(path, text);
    }
    report.written.push(name);
  }
  return report;
}
