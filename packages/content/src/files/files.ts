import { join, resolve } from 'node:path';
import type { Field } from 'drupelet';
import type { ContentOptions } from '../options.js';

export type Scheme = 'public' | 'private';

/** Drupal's own paths, so that the links in imported text keep working. */
export const URL_BASES = { public: '/sites/default/files', private: '/system/files' } as const;

export interface FileLocation {
  readonly scheme: Scheme;
  /** Below the scheme's folder, with no part that leads out of it. */
  readonly path: string;
}

/** Undefined for a URI of another scheme, or one that is not a plain path. */
export function locate(uri: string): FileLocation | undefined {
  const [, scheme, path] = /^(public|private):\/\/\/?(.+)$/s.exec(uri) ?? [];
  const isPlain = path
    ?.split('/')
    .every((part) => part !== '' && part !== '.' && part !== '..' && !/[\\\p{Cc}]/u.test(part));
  return isPlain ? { scheme: scheme as Scheme, path: path! } : undefined;
}

/** Where a site's files lie, and their URLs. */
export class Files {
  readonly #folders: Partial<Record<Scheme, string>>;
  readonly #baseUrl: string | undefined;

  /** @internal */
  constructor({ files, privateFiles, baseUrl }: ContentOptions) {
    const folder = files === undefined ? undefined : resolve(files);
    this.#folders = {
      public: folder,
      private: privateFiles === undefined ? folder && `${folder}-private` : resolve(privateFiles),
    };
    this.#baseUrl = baseUrl?.replace(/\/+$/, '');
  }

  /** The absolute URL of a file; null if its scheme is not served. */
  url(uri: string, field: Field): string | null {
    if (/^https?:\/\//i.test(uri)) return uri;
    const location = locate(uri);
    if (!location) return null;
    const path = location.path.toWellFormed().split('/').map(encodeURIComponent).join('/');
    return `${this.#baseUrl ?? field.origin}${URL_BASES[location.scheme]}/${path}`;
  }

  /** Where a file lies on disk; undefined if the site has no folder for it. */
  pathOf(uri: string): string | undefined {
    const location = locate(uri);
    const folder = location && this.#folders[location.scheme];
    return folder && join(folder, location.path);
  }

  /** @internal */
  folderOf(scheme: Scheme): string | undefined {
    return this.#folders[scheme];
  }
}
