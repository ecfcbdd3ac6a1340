import { createHash, randomUUID } from 'node:crypto';
import { type Logger, optionalPeer } from 'drupelet';
import type { Redis } from 'ioredis';
import { SCRIPTS } from './scripts.js';

const TIMEOUT_MILLISECONDS = 500;
const RETRY_MILLISECONDS = 200;

/**
 * A connection that never throws and never makes a request wait for Redis to return.
 *
 * While it is down, an invalidation may be lost: this process's, or another's. So it is used again only after it
 * has ended every entry. A restart of Redis, which may bring back an older state, ends them too.
 */
export class Connection {
  readonly stateKey: string;
  #client: Redis | undefined;
  #server = '';
  #isUsable = false;
  /** Counts failures, so that a recovery can tell whether another has happened meanwhile. */
  #failures = 0;
  #isClosed = false;
  #opening: Promise<void> | undefined;

  constructor(
    private readonly url: string,
    readonly prefix: string,
    private readonly logger: Logger,
  ) {
    this.stateKey = `${prefix}state`;
  }

  /** Other modules may use the cache while they start, so the first use opens it. */
  open(): Promise<void> {
    return (this.#opening ??= this.#open());
  }

  async #open(): Promise<void> {
    const { Redis } = await optionalPeer('ioredis', 'Redis', () => import('ioredis'));
    if (this.#isClosed) return;
    const client = (this.#client = new Redis(this.url, {
      lazyConnect: true,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      connectTimeout: TIMEOUT_MILLISECONDS,
      commandTimeout: TIMEOUT_MILLISECONDS,
      retryStrategy: () => RETRY_MILLISECONDS,
    }));
    let recovery: Promise<void> | undefined;
    client.on('error', (error: Error) => this.#lose(error.message));
    client.on('close', () => this.#lose('the connection was closed'));
    client.on('ready', () => void (recovery = this.#recover(client)));
    await client.connect().catch(() => {});
    await recovery;
  }

  close(): void {
    this.#isClosed = true;
    this.#client?.disconnect();
  }

  /** Gives undefined if Redis cannot be used now. */
  async run<T>(command: (client: Redis) => Promise<T>): Promise<T | undefined> {
    if (!this.#isUsable) await this.open();
    if (!this.#isUsable) return undefined;
    try {
      return await command(this.#client!);
    } catch (error) {
      this.#reconnect(error);
      return undefined;
    }
  }

  script(
    name: keyof typeof SCRIPTS,
    keys: readonly string[],
    args: readonly (string | number)[],
  ): Promise<unknown> {
    return this.run((client) => evaluate(client, name, keys, args));
  }

  mark(): Promise<string | undefined> {
    return this.run((client) => this.#mark(client));
  }

  /** Ends every entry. Redis may be back for other processes before it is for this one, so it also tries afresh. */
  async reset(): Promise<void> {
    if (
      (await this.run((client) => client.unlink(this.stateKey))) !== undefined ||
      !this.#client ||
      this.#isClosed
    )
      return;
    this.#failures++;
    const spare = this.#client
      .duplicate({ retryStrategy: () => null, enableReadyCheck: false })
      .on('error', () => {});
    await spare
      .connect()
      .then(() => spare.unlink(this.stateKey))
      .catch(() => {});
    spare.disconnect();
  }

  #mark(client: Redis): Promise<string> {
    return evaluate(client, 'mark', [this.stateKey], [randomUUID(), this.#server]) as Promise<string>;
  }

  async #recover(client: Redis): Promise<void> {
    try {
      this.#server = /run_id:(\w+)/.exec(await client.info('server').catch(() => ''))?.[1] ?? '';
      for (let seen = 0; ;) {
        await this.#mark(client);
        if (seen === this.#failures) break;
        seen = this.#failures;
        await client.unlink(this.stateKey);
      }
      this.#isUsable = true;
      if (this.#failures > 0) this.logger.info({}, 'Redis is back');
    } catch (error) {
      this.#reconnect(error);
    }
  }

  #reconnect(error: unknown): void {
    this.#lose((error as Error).message);
    if (!this.#isClosed && this.#client!.status === 'ready') this.#client!.disconnect(true);
  }

  #lose(cause: string): void {
    if ((this.#isUsable || this.#failures === 0) && !this.#isClosed)
      this.logger.warn({ cause }, 'Redis cannot be used; answers are not cached');
    this.#isUsable = false;
    this.#failures++;
  }
}

const digests = new Map(
  Object.entries(SCRIPTS).map(([name, text]) => [name, createHash('sha1').update(text).digest('hex')]),
);

async function evaluate(
  client: Redis,
  name: keyof typeof SCRIPTS,
  keys: readonly string[],
  args: readonly (string | number)[],
): Promise<unknown> {
  try {
    return await client.evalsha(digests.get(name)!, keys.length, ...keys, ...args);
  } catch (error) {
    if (!(error as Error).message.startsWith('NOSCRIPT')) throw error;
    return client.eval(SCRIPTS[name], keys.length, ...keys, ...args);
  }
}
