import type { Session } from './database.js';

/** The hash of one of a user's credentials. */
export interface Secret {
  readonly user: number;
  /** `pass`, `reset`, or `key:` and a label. */
  readonly name: string;
  readonly hash: string;
  readonly data: unknown;
}

export async function findSecrets(
  { db }: Session,
  by: { hash: string } | { user: number },
): Promise<Secret[]> {
  const query = db.selectFrom('drupelet_secret').selectAll();
  const rows = await (
    'hash' in by
      ? query.where('hash', '=', by.hash)
      : query.where('type', '=', 'user').where('seq', '=', by.user)
  ).execute();
  return rows
    .filter(({ type }) => type === 'user')
    .map(({ seq, name, hash, data }) => ({
      user: seq,
      name,
      hash,
      data: JSON.parse(data ?? 'null') as unknown,
    }));
}

/** Without a hash, it deletes the secret. Gives whether there was one of that name. */
export async function setSecret(
  { db }: Session,
  owner: { type: string; seq: number },
  name: string,
  hash?: string,
  data: unknown = null,
): Promise<boolean> {
  const { type, seq } = owner;
  const old = await db
    .deleteFrom('drupelet_secret')
    .where('type', '=', type)
    .where('seq', '=', seq)
    .where('name', '=', name)
    .executeTakeFirst();
  if (hash)
    await db
      .insertInto('drupelet_secret')
      .values({ type, seq, name, hash, data: JSON.stringify(data) })
      .execute();
  return old.numDeletedRows > 0;
}
