import { join, resolve } from 'node:path';
import { ConfigurationError } from 'drupelet';
import { withoutPassword } from 'drupelet/content';
import type { ImportOptions } from '../options.js';
import type { SiteFolder } from './folder.js';

export const DEFAULT_DATABASE = 'site.sqlite';

export interface Destination {
  readonly url: string;
  /** The URL as it may be written down. Undefined for the SQLite file in the site's folder. */
  readonly written: string | undefined;
  /** Whether the last import went elsewhere. */
  readonly isNew: boolean;
}

/** The database that was asked for, or else that of the last import. */
export function destinationOf(folder: SiteFolder, { database, source }: ImportOptions): Destination {
  const earlier = folder.recall<string | null>('database') ?? undefined;
  const given = database ?? earlier;
  const url = given === undefined ? `sqlite:${join(folder.path, DEFAULT_DATABASE)}` : absolute(given);
  const written = given === undefined ? undefined : harmless(url);
  if (withoutPassword(url) === withoutPassword(absolute(source)))
    throw new ConfigurationError(
      `${withoutPassword(url)} is Drupal's own database, which an import only reads.`,
    );
  folder.remember('database', written ?? null);
  return { url, written, isNew: written !== earlier };
}

function absolute(url: string): string {
  return url.startsWith('sqlite:') ? `sqlite:${resolve(url.slice('sqlite:'.length))}` : url;
}

function harmless(url: string): string {
  if (url.startsWith('sqlite:')) return url;
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url) || (url.includes('@') && !new URL(url).username))
    throw new ConfigurationError(
      `The database "${withoutPassword(url)}" must be sqlite:PATH or a valid postgres://… URL.`,
    );
  const parsed = new URL(url);
  parsed.password = '';
  for (const name of [...parsed.searchParams.keys()])
    if (/password/i.test(name)) parsed.searchParams.delete(name);
  return parsed.href;
}
