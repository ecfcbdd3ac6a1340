import type { Database } from '../storage/database.js';
import type { EntityId } from '../storage/record.js';
import { StateReader } from '../storage/state.js';
import type { Entity } from './entity.js';
import type { Kinds } from './kinds.js';
import { Ledger } from './ledger.js';
import { EntityReader } from './reader.js';
import { SqlTransaction, type WriteRules } from './transaction.js';
import type { CreateOptions, EntityValues, EntityWriter, Transaction, UpdateOptions } from './writes.js';

/**
 * A site's content, for trusted code: it validates, but checks no access. Each write commits together with its
 * entry in the change log, and this process's caches have heard of it when the promise resolves.
 *
 * @example
 * const node = await app.get(Entities).create('node', { type: 'article', title: 'Hi', field_tags: [3] });
 */
export class Entities extends EntityReader implements EntityWriter {
  readonly state: StateReader;
  readonly #database: Database;
  readonly #rules: () => WriteRules;
  readonly #afterCommit: () => Promise<void>;
  #running: Transaction | undefined;

  /** @internal */
  constructor(kinds: Kinds, database: Database, rules: () => WriteRules, afterCommit: () => Promise<void>) {
    super(kinds, database);
    this.state = new StateReader(database);
    this.#database = database;
    this.#rules = rules;
    this.#afterCommit = afterCommit;
  }

  create(type: string, values: EntityValues, options?: CreateOptions): Promise<Entity> {
    return this.transaction((transaction) => transaction.create(type, values, options));
  }

  update(type: string, id: EntityId, values: EntityValues, options?: UpdateOptions): Promise<Entity> {
    return this.transaction((transaction) => transaction.update(type, id, values, options));
  }

  delete(type: string, id: EntityId, options?: { readonly language?: string | undefined }): Promise<boolean> {
    return this.transaction((transaction) => transaction.delete(type, id, options));
  }

  /**
   * Runs several writes as one. If any fails, all are undone, even if `work` catches the error.
   * Other writers wait meanwhile, so keep it short.
   */
  async transaction<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    if (this.#database.isInTransaction) return work(this.#running!);
    const { value, hasChanges } = await this.#database.write(async (session) => {
      const ledger = new Ledger(session);
      const transaction = (this.#running = new SqlTransaction(this.kinds, session, ledger, this.#rules()));
      const result = await work(transaction).finally(() => transaction.end());
      if (transaction.failure) throw transaction.failure;
      await ledger.close();
      return { value: result, hasChanges: ledger.hasChanges };
    });
    if (hasChanges) await this.#afterCommit();
    return value;
  }
}
