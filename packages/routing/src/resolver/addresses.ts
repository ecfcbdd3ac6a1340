import { decode, encodePath, isExternal, tidyPath } from '../paths/spelling.js';
import type { Channel, Shard } from './channel.js';
import { fullPath } from './document-paths.js';

/** Spells and reads the URLs of a channel in one environment. */
export class Addresses {
  readonly #own: URL;
  /** Those of every environment, this one first. */
  readonly #all: readonly URL[];

  constructor(channel: Channel, environment: string | undefined) {
    this.#own = new URL(channel.baseUrl(environment));
    this.#all = [this.#own, ...[...channel.baseUrls.values()].map((url) => new URL(url))];
  }

  pathOf(shard: Shard, path: string): string {
    return this.#own.pathname.replace(/\/$/, '') + encodePath(fullPath(shard, path));
  }

  urlOf(shard: Shard, path: string): string {
    return this.#own.origin + this.pathOf(shard, path);
  }

  /** The decoded path below the base URL. Undefined if it is malformed, or lies outside the channel. */
  read(given: string): string | undefined {
    const text = given.trim();
    if (!isExternal(text)) return below(this.#own, text.split(/[?#]/, 1)[0]!);
    if (!URL.canParse(text, this.#own.href)) return undefined;
    const { host, pathname, protocol } = new URL(text, this.#own);
    if (!/^https?:$/.test(protocol)) return undefined;
    return this.#all.flatMap((base) => (base.host === host && below(base, pathname)) || [])[0];
  }
}

function below(base: URL, encoded: string): string | undefined {
  const decoded = decode(encoded);
  if (decoded === undefined) return undefined;
  const path = tidyPath(decoded);
  const prefix = tidyPath(decode(base.pathname) ?? base.pathname).replace(/\/$/, '');
  return `${path}/`.startsWith(`${prefix}/`) ? path.slice(prefix.length) || '/' : undefined;
}
