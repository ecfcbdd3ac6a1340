/** No real language tag has more parts than this. */
const MOST_SUBTAGS = 8;

/** A locale and what it falls back to, in lower case: `en_GB` gives `en-gb`, then `en`. */
export function localeChain(locale: string): string[] {
  const parts = locale.trim().toLowerCase().split(/[-_]/, MOST_SUBTAGS);
  return parts.map((_part, dropped) => parts.slice(0, parts.length - dropped).join('-'));
}

/** Those of the languages that serve a locale, the best first. */
export function languagesFor(locale: string, languages: Iterable<string>): string[] {
  const all = [...languages];
  return localeChain(locale).flatMap((code) => all.filter((language) => language.toLowerCase() === code));
}
