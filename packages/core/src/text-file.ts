import { readFileSync } from 'node:fs';
import { ConfigurationError, messageOf } from './problems.js';

/**
 * Reads a user's text file, however their editor saved it: UTF-8, UTF-16 or UTF-32, with or without a
 * byte-order mark, with any line ending. A legacy code page cannot be told from its bytes, so it must be
 * named in `encoding`; otherwise the error says where the first such byte is.
 */
export function readTextFile(path: string, encoding?: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    const missing = (cause as NodeJS.ErrnoException).code === 'ENOENT';
    throw new ConfigurationError(`Cannot read ${path}: ${missing ? 'no such file' : messageOf(cause)}.`, {
      cause,
    });
  }
  const detected = wideEncoding(bytes) ?? encoding ?? 'utf-8';
  let text: string;
  try {
    text = decode(bytes, detected);
  } catch (cause) {
    throw new ConfigurationError(describeFailure(path, bytes, detected, cause), { cause });
  }
  return text
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n?/g, (ending) => (ending.endsWith('\n') ? '\n' : '\n'.repeat(ending.length)));
}

/** Text starts with a byte-order mark or, nearly always, an ASCII character whose zero bytes give it away. */
function wideEncoding([a, b, c, d]: Buffer): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if (a === 0 && b === 0) return 'utf-32be';
  if (c === 0 && d === 0) return 'utf-32le';
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || a === 0) return 'utf-16be';
  return undefined;
}

function decode(bytes: Buffer, encoding: string): string {
  if (!encoding.startsWith('utf-32')) {
    // Streaming takes Node's full decoder; some versions' shortcut reads Windows-1252 as Latin-1.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  }
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    text += String.fromCodePoint(encoding === 'utf-32le' ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
  }
  return text;
}

function describeFailure(path: string, bytes: Buffer, encoding: string, cause: unknown): string {
  if (encoding !== 'utf-8') return `${path} cannot be read as ${encoding}: ${messageOf(cause)}.`;
  const lenient = bytes.toString('utf8');
  const line = lenient.slice(0, lenient.indexOf('\uFFFD')).split(/\r\n?|\n/).length;
  return `${path}:${line}: the text is not UTF-8; its encoding may be a code page such as windows-1252. Save the file as UTF-8.`;
}
