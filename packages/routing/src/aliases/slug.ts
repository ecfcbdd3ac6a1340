import anyAscii from 'any-ascii';
import type { RoutingSettings } from '../settings.js';
import type { PathText } from '../tokens/token-type.js';

type Options = RoutingSettings['value']['aliases'];

/** Where a language spells its own letters in ASCII otherwise than by dropping their marks. */
const LOCAL_SPELLINGS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  de: { ä: 'ae', ö: 'oe', ü: 'ue' },
  da: { å: 'aa', ø: 'oe' },
  nb: { å: 'aa', ø: 'oe' },
};

/** One segment of a path from any text: lower case, without punctuation, with a separator between words. */
function slug(text: string, language: string, { separator, transliterate, ignoreWords }: Options): string {
  const local = LOCAL_SPELLINGS[language.split('-')[0]!] ?? {};
  const lower = text
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\p{Extended_Pictographic}\p{Regional_Indicator}\p{Emoji_Modifier}\p{Pd}/]/gu, ' ');
  const spelled = transliterate
    ? anyAscii(lower.replace(/[äöüåø]/g, (letter) => local[letter] ?? letter)).toLowerCase()
    : lower;
  const words = spelled
    .replace(/[^\p{L}\p{N}\p{M}\s_-]|\p{Variation_Selector}/gu, '')
    .split(/[\s_-]+/)
    .filter(Boolean);
  const kept = words.filter((word) => !ignoreWords.includes(word));
  return (kept.length > 0 ? kept : words).join(separator);
}

/** An alias from a filled-in pattern; undefined if it has tokens and all of them are empty. */
export function toAlias(
  parts: readonly (string | PathText)[],
  language: string,
  options: Options,
): string | undefined {
  const cleaned = parts.map((part, at) => {
    if (at % 2 === 0) return part as string;
    return (typeof part === 'string' ? [part] : part.segments)
      .map((segment) => slug(segment, language, options))
      .join('/');
  });
  if (cleaned.length > 1 && cleaned.every((part, at) => at % 2 === 0 || !part.replaceAll('/', '')))
    return undefined;
  const segments = cleaned
    .join('')
    .split('/')
    .map((segment) => segment.replace(/[-_]{2,}/g, options.separator).replace(/^[-_]|[-_]$/g, ''));
  return shorten(`/${segments.filter(Boolean).join('/')}`, options.maxLength);
}

/** Cuts at the end of a word, unless that would lose more than half. */
export function shorten(alias: string, length: number): string {
  if (alias.length <= length) return alias;
  const end = alias.slice(0, length + 1).search(/[-_/][^-_/]*$/);
  return alias.slice(0, end > length / 2 ? end : length).replace(/[-_/]+$|[\uD800-\uDBFF]$/, '');
}
