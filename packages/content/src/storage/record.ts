/** One value of a field, as its stored properties: `{ value, format }`, `{ target_id }`. */
export type Item = Readonly<Record<string, unknown>>;

/** The fields of one translation that are not empty. Untranslatable ones are repeated in each. */
export type Values = Readonly<Record<string, readonly Item[]>>;

export type EntityId = number | string;

export interface RevisionData {
  readonly defaultLanguage: string;
  readonly translations: Readonly<Record<string, Values>>;
}

/** One revision of an entity, as it is read from and written to the tables. */
export interface EntityRecord extends RevisionData {
  readonly seq: number;
  readonly id: EntityId;
  readonly uuid: string;
  readonly bundle: string;
  readonly revision: number;
  readonly defaultRevision: number;
  readonly latestRevision: number;
}

/** How much of a text the sorted index holds. PostgreSQL bounds the size of an index entry. */
export const INDEXED_LENGTH = 255;

/** Text as it is compared: without case, in one Unicode form, and with nothing that a database refuses. */
export function fold(text: string): string {
  // The last step undoes the one lower-casing that depends on a letter's place in its word.
  return storable(text).normalize('NFC').toLowerCase().replaceAll('ς', 'σ');
}

export function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '\uFFFD');
}

export function cut(folded: string): string {
  return folded.length > INDEXED_LENGTH ? folded.slice(0, INDEXED_LENGTH).toWellFormed() : folded;
}
