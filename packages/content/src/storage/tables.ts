import type { Kysely } from 'kysely';

/*
 * Every entity type shares these tables, which is why adding a type, bundle or field needs no migration.
 * `seq` numbers the entities of a type; for integer ids it is the id.
 */

interface OfEntity {
  type: string;
  seq: number;
}

export interface Tables {
  /** Small named values: the format version, counters, and what modules keep. */
  drupelet_state: { name: string; data: string };
  drupelet_entity: OfEntity & {
    id: string;
    uuid: string;
    bundle: string;
    revision: number;
    latest_revision: number;
    /** For an imported entity, a digest of what was imported. */
    source: string | null;
    /** 1 if an imported entity has since been written here. */
    edited: number;
  };
  /** The content itself: a revision with all its translations, as JSON. */
  drupelet_revision: OfEntity & { revision: number; data: string };
  /** An index of the default revision's translations, with what access goes by. */
  drupelet_translation: OfEntity & {
    language: string;
    bundle: string;
    is_default: number;
    published: number;
    owner: string | null;
  };
  /** An index of each property of the default revision. Text is folded, and cut in `txt` if `long_txt` is set. */
  drupelet_value: OfEntity & {
    path: string;
    language: string;
    delta: number;
    num: number | null;
    txt: string | null;
    long_txt: string | null;
  };
  /** Hashes of passwords, keys and tokens. They are never part of a loaded entity. */
  drupelet_secret: OfEntity & { name: string; hash: string; data: string | null };
  drupelet_change: { id: number; time: number; data: string };
}

export type Db = Kysely<Tables>;

/** Each table's primary key. */
export const PRIMARY_KEYS = {
  drupelet_state: ['name'],
  drupelet_entity: ['type', 'seq'],
  drupelet_revision: ['type', 'seq', 'revision'],
  drupelet_translation: ['type', 'seq', 'language'],
  drupelet_value: ['type', 'seq', 'path', 'language', 'delta'],
  drupelet_secret: ['type', 'seq', 'name'],
  drupelet_change: ['id'],
} as const satisfies { [Table in keyof Tables]: readonly (keyof Tables[Table])[] };
