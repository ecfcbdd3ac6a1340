const EXECUTABLE = /^(phar|php\d?|pl|py|cgi|asp|js|htaccess|phtml)$/i;
export const LONGEST_NAME = 240;

/** A client's file name as one harmless path segment, with whatever a web server might run defused. */
export function safeName(given: string): string {
  const last = given.toWellFormed().normalize('NFC').split(/[/\\]/).at(-1)!;
  const plain = last.replace(/[\p{Cc}\p{Cf}<>:"|?*]/gu, '_').replace(/(?<![. ])[. ]+$/, '');
  const [stem, ...extensions] = plain.split('.');
  const defused = extensions.map((extension) => (EXECUTABLE.test(extension) ? `${extension}_` : extension));
  if (EXECUTABLE.test(extensions.at(-1) ?? '')) defused.push('txt');
  return [stem, ...defused].join('.').replace(/^[. ]+/, '') || 'file';
}

/** `a.txt`, then `a_0.txt`, `a_1.txt` and so on. */
export function* alternatives(name: string): Generator<string> {
  const dot = name.includes('.') ? name.lastIndexOf('.') : name.length;
  yield name;
  for (let number = 0; ; number++) yield `${name.slice(0, dot)}_${number}${name.slice(dot)}`;
}

const UNITS = ['', 'K', 'M', 'G'];

/** Reads `2 MB`, `512K` or a number of bytes. */
export function parseSize(size: number | string): number {
  const [, amount, unit = ''] = /^\s*(\d*\.?\d+)\s*([KMG]?)(?:i?B|bytes?)?\s*$/i.exec(String(size)) ?? [];
  if (amount === undefined) throw new Error(`max_filesize "${size}" is not a size such as "2 MB".`);
  return Number(amount) * 1024 ** UNITS.indexOf(unit.toUpperCase());
}

export function formatSize(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  if (power === 0) return `${bytes} ${bytes === 1 ? 'byte' : 'bytes'}`;
  return `${Number((bytes / 1024 ** power).toFixed(2))} ${UNITS[power]}B`;
}
