import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readTextFile } from 'drupelet';
import { readYaml } from 'drupelet/content';
import { parseDocument, stringify } from 'yaml';
import type { Data } from '../php/values.js';
import type { Notes } from '../report.js';
import type { SiteFolder } from './folder.js';
import { merge } from './merge.js';

const YAML_STYLE = { lineWidth: 0, aliasDuplicateObjects: false };
const HEADER = "# Imported from Drupal. You may edit it: later imports merge Drupal's changes with yours.\n";

const digestOf = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

/** Writes the files that an import makes and their user may edit. */
export class GeneratedFiles {
  readonly #names: string[] = [];

  constructor(
    private readonly folder: SiteFolder,
    private readonly notes: Notes,
  ) {}

  get written(): string[] {
    return this.#names.filter((name) => this.folder.isChanged(name));
  }

  /** What the last import made of a YAML file, before any edit. */
  earlier<T>(name: string): T | undefined {
    return this.folder.recall<T>(`settings:${name}`);
  }

  /** Renews a file unless it was edited. Gives false if it was. */
  writeText(name: string, text: string): boolean {
    const { folder } = this;
    const current = folder.read(name);
    const isUntouched =
      !current || digestOf(current) === folder.recall(`digest:${name}`) || current.equals(Buffer.from(text));
    this.#names.push(name);
    if (isUntouched) {
      folder.write(name, text);
      folder.remember(`digest:${name}`, digestOf(text));
    }
    return isUntouched;
  }

  /** Renews a YAML file; into one that was edited, it merges what has changed in Drupal. */
  writeSettings(name: string, settings: object): void {
    const { folder, notes } = this;
    const after = JSON.parse(JSON.stringify(settings)) as Data;
    const before = this.earlier<Data>(name) ?? {};
    const text = HEADER + stringify(after, YAML_STYLE);
    folder.remember(`settings:${name}`, after);
    if (this.writeText(name, text) || isDeepStrictEqual(before, after)) return;

    const file = join(folder.path, name);
    const { value: own } = readYaml(file);
    const document = parseDocument(readTextFile(file), { merge: true });
    const conflicts = merge(document, before, after);
    if (!isDeepStrictEqual(document.toJS(), own)) {
      // In this order, so that the copy is in place before the file is replaced.
      folder.write(`${name}.before`, folder.read(name)!);
      folder.write(name, document.toString(YAML_STYLE));
      notes.warn(
        `You have edited ${name}, so Drupal's changes were merged into it. The file as it was is ${name}.before.`,
      );
    }
    if (conflicts.length > 0) folder.write(`${name}.drupal`, text);
    for (const path of conflicts)
      notes.warn(
        `You and Drupal both changed these settings of ${name}. Yours stay, and Drupal's are in ${name}.drupal`,
        path,
      );
  }
}
