import type { Item, SourceEntity } from 'drupelet/content';
import type { Draft, Values } from './assembler.js';

/* What aliases and redirects share: each is one row in one language, and holds paths. */

/** In the form in which `routing()` stores paths. */
export function tidyPath(path: string): string {
  return `/${path.normalize('NFC').split('/').filter(Boolean).join('/')}`;
}

/** A stray "%" stands for itself. */
export function decodePath(path: string): string {
  return path.replace(/(%[\da-f]{2})+/gi, (encoded) => {
    try {
      return decodeURIComponent(encoded);
    } catch {
      return encoded;
    }
  });
}

export function currentOf({ revisions, defaultRevision }: Draft): { language: string; values: Values } {
  const { defaultLanguage, translations } = revisions.find(({ id }) => id === defaultRevision)!;
  return { language: defaultLanguage, values: translations[defaultLanguage]! };
}

/** The draft as an entity of `type`, with these bare values in place of its own. */
export function withValues(
  draft: Draft,
  type: string,
  given: Readonly<Record<string, unknown>>,
): SourceEntity {
  const { language } = currentOf(draft);
  const values = Object.entries(given).flatMap(([name, value]): [string, Item[]][] =>
    value === undefined || value === '' ? [] : [[name, [{ value }]]],
  );
  const revision = {
    id: 1,
    defaultLanguage: language,
    translations: { [language]: Object.fromEntries(values) },
  };
  return { id: draft.id, uuid: draft.uuid, bundle: type, defaultRevision: 1, revisions: [revision] };
}
