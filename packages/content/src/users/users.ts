import { randomBytes } from 'node:crypto';
import { type Account, createAccount } from 'drupelet';
import type { Entities } from '../entities/entities.js';
import type { Entity } from '../entities/entity.js';
import type { Database } from '../storage/database.js';
import { findSecrets, setSecret } from '../storage/secrets.js';
import { hashToken } from './passwords.js';

export const KEY_PREFIX = 'dpk_';

/** Accounts and API keys for the site's user entities. */
export class Users {
  readonly #entities: Entities;
  readonly #database: Database;

  /** @internal */
  constructor(entities: Entities, database: Database) {
    this.#entities = entities;
    this.#database = database;
  }

  async findByName(name: string): Promise<Entity | null> {
    return (await this.#entities.findBy('user', 'name', [name]))[0]![0] ?? null;
  }

  /**
   * Makes an API key, in place of any with the same label. Only its hash is stored, so it cannot be shown again.
   *
   * @param options.permissions Granted to requests with this key, on top of the user's own.
   */
  async createApiKey(
    user: Entity,
    { label = 'default', permissions = [] }: { label?: string; permissions?: readonly string[] } = {},
  ): Promise<string> {
    const key = KEY_PREFIX + randomBytes(32).toString('base64url');
    await this.#database.write((session) =>
      setSecret(session, ownerOf(user), `key:${label}`, hashToken(key), permissions),
    );
    return key;
  }

  /** Gives false if the user has no such key. */
  revokeApiKey(user: Entity, label = 'default'): Promise<boolean> {
    return this.#database.write((session) => setSecret(session, ownerOf(user), `key:${label}`));
  }

  /** @internal */
  async accountForKey(key: string): Promise<Account | null> {
    const secret = (await findSecrets(this.#database, { hash: hashToken(key) })).find(({ name }) =>
      name.startsWith('key:'),
    );
    const user = secret && (await this.#entities.load('user', secret.user));
    return user ? accountOf(user, secret.data as string[]) : null;
  }

  /** @internal */
  async passwordHashOf(user: Entity): Promise<string | undefined> {
    return (await findSecrets(this.#database, { user: user.record.seq })).find(({ name }) => name === 'pass')
      ?.hash;
  }
}

export function ownerOf(user: Entity): { type: string; seq: number } {
  return { type: 'user', seq: user.record.seq };
}

/** The account of a user entity, with its roles; null if the user is blocked. */
export function accountOf(user: Entity, permissions: readonly string[] = []): Account | null {
  if (!user.published) return null;
  return createAccount({
    id: user.id,
    roles: user.get('roles').map((role) => role.target_id as string),
    permissions,
  });
}
