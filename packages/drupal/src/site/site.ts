import type { Notes } from '../report.js';
import type { Source } from '../source/source.js';
import { Config } from './config.js';
import { readEntityTypes, type StoredType } from './entity-types.js';

/** A Drupal site that is being read. */
export interface Site {
  readonly source: Source;
  readonly config: Config;
  readonly types: ReadonlyMap<string, StoredType>;
  readonly notes: Notes;
}

export async function readSite(source: Source, configDir: string | undefined, notes: Notes): Promise<Site> {
  const config = configDir === undefined ? await Config.fromDatabase(source) : Config.fromFolder(configDir);
  return { source, config, notes, types: await readEntityTypes(source, config, notes) };
}
