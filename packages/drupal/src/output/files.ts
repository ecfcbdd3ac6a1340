import { constants, realpathSync, statSync } from 'node:fs';
import { copyFile, readdir, readFile, realpath, stat, utimes } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import { ConfigurationError } from 'drupelet';
import type { ImportOptions } from '../options.js';
import type { FileCounts, Notes } from '../report.js';
import type { SiteFolder } from './folder.js';

/** The site's folder for each scheme. */
export const FILE_FOLDERS = { public: 'files', private: 'files-private' } as const;

/** What Drupal keeps at the top of a files folder for itself: caches, code, and exported configuration. */
const DRUPALS_OWN = /^(styles|css|js|php|translations|config_[\w-]{20,}|config|sync)$/;
const NEVER_SERVED = /^\.|\.(php|phar)$|^web\.config$/i;
/** How Drupal tells Apache that a folder is private. */
const DENIES_ALL = /^\s*(Require all denied|Deny from all)\s*$/im;

/** Tells whether a file has changed without reading it. Copies get the time of their original. */
const stampOf = (size: number, modified: number): string => `${size}:${Math.round(modified)}`;

type Found = readonly [path: string, size: number, modified: number];

/** Stages what has changed in Drupal's folders of files since the last import. */
export class FileSync {
  readonly counts: FileCounts = { copied: 0, unchanged: 0, removed: 0 };
  /** By scheme, the stamp of each file that came from Drupal. */
  readonly #brought = new Map<string, Map<string, string>>();
  readonly #roots: Record<keyof typeof FILE_FOLDERS, string | undefined>;

  constructor(
    private readonly folder: SiteFolder,
    private readonly options: ImportOptions,
    private readonly notes: Notes,
  ) {
    this.#roots = { public: rootOf(options.files), private: rootOf(options.privateFiles) };
  }

  async stage(): Promise<void> {
    const { source } = this.options;
    const site = await realpath(this.folder.path);
    const database = source.startsWith('sqlite:')
      ? await realpath(resolve(source.slice('sqlite:'.length)))
      : '';
    const excluded = [site, this.#roots.private, database, `${database}-wal`, `${database}-shm`];
    for (const scheme of ['public', 'private'] as const) {
      const root = this.#roots[scheme];
      const earlier = new Map(this.folder.recall<[string, string][]>(`files:${scheme}`));
      if (root !== undefined && `${root}${sep}`.startsWith(join(site, FILE_FOLDERS[scheme], sep)))
        throw new ConfigurationError(
          `${root} is where the import puts the ${scheme} files. Give Drupal's own folder.`,
        );
      const found =
        root === undefined ? undefined : await this.#list(root, '', excluded, scheme === 'public');
      const brought = found ? await this.#sync(FILE_FOLDERS[scheme], root!, found, earlier) : earlier;
      this.#brought.set(scheme, brought);
      if (found) this.folder.remember(`files:${scheme}`, [...brought]);
    }
  }

  /** Reports a file entity whose file is not here. */
  check(uri: string): void {
    const [, scheme = '', path = ''] = /^(\w+):\/\/\/?(.*)$/s.exec(uri) ?? [];
    if (/^(https?|temporary)$/.test(scheme) || this.#brought.get(scheme)?.has(path)) return;
    if (scheme !== 'public' && scheme !== 'private')
      return this.notes.skip('Files that are neither public:// nor private://', uri);
    const [given, flag] =
      scheme === 'public' ? [this.options.files, '--files'] : [this.options.privateFiles, '--private-files'];
    this.notes.skip(
      given === undefined
        ? `The contents of ${scheme} files, which need ${flag}`
        : `Files that are not in ${given}`,
      uri,
    );
  }

  async #sync(
    name: string,
    root: string,
    found: readonly Found[],
    earlier: ReadonlyMap<string, string>,
  ): Promise<Map<string, string>> {
    const { folder, counts, options } = this;
    const stampHere = (path: string): string | undefined => {
      const stats = statSync(join(folder.path, name, path), { throwIfNoEntry: false });
      return stats && stampOf(stats.size, stats.mtimeMs);
    };
    const brought = new Map<string, string>();
    for (const [index, [path, size, modified]] of found.entries()) {
      options.signal?.throwIfAborted();
      options.onProgress?.({ subject: 'files', done: index + 1, total: found.length });
      const [stamp, here] = [stampOf(size, modified), stampHere(path)];
      if (here === stamp) counts.unchanged++;
      else if (here !== undefined && here !== earlier.get(path)) {
        this.notes.warn(
          "These files were made or changed here, so Drupal's of the same name were not copied",
          `${name}/${path}`,
        );
      } else {
        const staged = folder.stage(join(name, path));
        await copyFile(join(root, path), staged, constants.COPYFILE_FICLONE);
        await utimes(staged, new Date(), new Date(Math.round(modified)));
        counts.copied++;
      }
      brought.set(path, stamp);
    }
    for (const [path, stamp] of earlier) {
      if (brought.has(path) || stampHere(path) !== stamp) continue;
      folder.remove(join(name, path));
      counts.removed++;
    }
    return brought;
  }

  async #list(
    root: string,
    below: string,
    excluded: readonly (string | undefined)[],
    isPublic: boolean,
    found: Found[] = [],
  ): Promise<Found[]> {
    const entries = await readdir(join(root, below), { withFileTypes: true });
    const isGuarded = isPublic && below !== '' && entries.some(({ name }) => name === '.htaccess');
    if (isGuarded && DENIES_ALL.test(await readFile(join(root, below, '.htaccess'), 'latin1')))
      return (
        this.notes.skip('Folders among the public files that Drupal closes with .htaccess', below) ?? found
      );
    for (const entry of entries) {
      const path = below ? `${below}/${entry.name}` : entry.name;
      if (NEVER_SERVED.test(entry.name) || excluded.includes(join(root, path))) continue;
      if (entry.isSymbolicLink()) this.notes.skip('Symbolic links among the files', path);
      else if (entry.isFile()) {
        const { size, mtimeMs } = await stat(join(root, path));
        found.push([path, size, mtimeMs]);
      } else if (entry.isDirectory() && !DRUPALS_OWN.test(path))
        await this.#list(root, path, excluded, isPublic, found);
    }
    return found;
  }
}

function rootOf(given: string | undefined): string | undefined {
  if (given === undefined) return undefined;
  if (!statSync(given, { throwIfNoEntry: false })?.isDirectory())
    throw new ConfigurationError(`There is no folder ${resolve(given)}.`);
  return realpathSync(given);
}
