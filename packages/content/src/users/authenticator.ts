import { createHmac, randomBytes } from 'node:crypto';
import { type Account, AuthenticationError, Authenticator, type Client } from 'drupelet';
import { LRUCache } from 'lru-cache';
import { fold } from '../storage/record.js';
import { hashPassword, hashToken, verifyPassword } from './passwords.js';
import { Throttle } from './throttle.js';
import { accountOf, KEY_PREFIX, type Users } from './users.js';

/** HTTP Basic, and API keys in `api-key` or as a Bearer token. */
export class UserAuthenticator extends Authenticator {
  override readonly headers = ['Authorization', 'Api-Key'];
  readonly #byUser = new Throttle(5, 15 * 60);
  readonly #byAddress = new Throttle(50, 15 * 60);
  /** Checks that passed or are running, by a keyed hash of password and stored hash: a new password misses. */
  readonly #checks = new LRUCache<string, Promise<boolean>>({ max: 10_000, ttl: 15 * 60 * 1000 });
  readonly #secret = randomBytes(32);

  /** @param hasPeers Whether another authenticator might know a Bearer token that is not ours. */
  constructor(
    private readonly users: Users,
    private readonly hasPeers: () => boolean,
  ) {
    super();
  }

  async authenticate({ headers }: Request, { address = '' }: Client): Promise<Account | undefined> {
    const [scheme = '', credentials = ''] = headers.get('authorization')?.trim().split(/\s+/) ?? [];
    const isOurBearer = /^bearer$/i.test(scheme) && (credentials.startsWith(KEY_PREFIX) || !this.hasPeers());
    const key = headers.get('api-key') ?? (isOurBearer ? credentials : undefined);
    if (key === undefined && !/^basic$/i.test(scheme)) return undefined;
    const account =
      key === undefined ? await this.#basic(credentials, address) : await this.users.accountForKey(key);
    if (!account) throw new AuthenticationError('The credentials are wrong, or the user is blocked.');
    return account;
  }

  async #basic(credentials: string, address: string): Promise<Account | null> {
    const [, name = '', password = ''] =
      /^([^:]*):(.*)$/s.exec(Buffer.from(credentials, 'base64').toString()) ?? [];
    const user = await this.users.findByName(name);
    const stored = user && (await this.users.passwordHashOf(user));

    // Before the remembered checks too, or they would let passwords be guessed at full speed.
    const userKey = `${address} ${hashToken(fold(name))}`;
    const wait = Math.max(this.#byUser.waitFor(userKey), this.#byAddress.waitFor(address));
    if (wait > 0) throw new AuthenticationError('Too many failed logins. Try again later.', wait);

    const id = createHmac('sha256', this.#secret)
      .update(JSON.stringify([fold(name), password, stored]))
      .digest('base64');
    let check = this.#checks.get(id);
    if (!check) {
      // An attempt counts until it succeeds, so that parallel guesses are held to the limit as well.
      const refunds = [this.#byUser.count(userKey), this.#byAddress.count(address)];
      // An unknown name takes as long as a wrong password.
      const verdict = stored ? verifyPassword(password, stored) : hashPassword(password).then(() => false);
      check = verdict
        .catch(() => false)
        .then((isRight) => {
          if (isRight) refunds.forEach((refund) => refund());
          else this.#checks.delete(id);
          return isRight;
        });
      this.#checks.set(id, check);
    }
    return (await check) ? accountOf(user!) : null;
  }
}
