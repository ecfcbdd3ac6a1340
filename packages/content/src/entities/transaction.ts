import { randomUUID } from 'node:crypto';
import { changeOf } from '../changes/change.js';
import type { EntityType, FieldDefinition } from '../model/definitions.js';
import { NEUTRAL_LANGUAGES } from '../model/model.js';
import type { Session } from '../storage/database.js';
import { toId } from '../storage/read.js';
import type { EntityId, EntityRecord, RevisionData } from '../storage/record.js';
import { setSecret } from '../storage/secrets.js';
import type { StateWriter } from '../storage/state.js';
import {
  CONTENT_TABLES,
  deleteRows,
  entityRow,
  INDEX_TABLES,
  insertIndex,
  revisionRow,
} from '../storage/write.js';
import { hashPassword } from '../users/passwords.js';
import { Edit } from './edit.js';
import type { Entity } from './entity.js';
import type { Kinds } from './kinds.js';
import type { Ledger } from './ledger.js';
import { Mirror } from './mirror.js';
import { EntityReader } from './reader.js';
import { checkLanguage, takeBundle } from './target.js';
import { ValidationError } from './violations.js';
import type { CreateOptions, EntityHook, EntityValues, Transaction, UpdateOptions } from './writes.js';

export interface WriteRules {
  readonly hooks: readonly EntityHook[];
  isWritable(field: FieldDefinition): boolean;
}

export class SqlTransaction extends EntityReader implements Transaction {
  /** The first write that failed. It may have been left half done, so the transaction must not commit. */
  failure: Error | undefined;
  #hasEnded = false;

  constructor(
    kinds: Kinds,
    session: Session,
    private readonly ledger: Ledger,
    private readonly rules: WriteRules,
  ) {
    super(kinds, session);
  }

  get state(): StateWriter {
    return this.ledger.state;
  }

  invalidateTags(tags: readonly string[]): Promise<void> {
    return this.ledger.log({ tags });
  }

  mirror(type: string): Mirror {
    return new Mirror(this.#storedType(type), this.kinds, this, this.session, this.ledger);
  }

  create(type: string, values: EntityValues, options: CreateOptions = {}): Promise<Entity> {
    return this.#attempt(() => this.#create(type, values, options));
  }

  update(type: string, id: EntityId, values: EntityValues, options: UpdateOptions = {}): Promise<Entity> {
    return this.#attempt(() => this.#update(type, id, values, options));
  }

  delete(type: string, id: EntityId, options: { language?: string | undefined } = {}): Promise<boolean> {
    return this.#attempt(() => this.#delete(type, id, options.language));
  }

  end(): void {
    this.#hasEnded = true;
  }

  async #attempt<T>(write: () => Promise<T>): Promise<T> {
    if (this.#hasEnded) throw new Error('The transaction has ended. Await each write inside its callback.');
    try {
      return await write();
    } catch (error) {
      this.failure ??= error as Error;
      throw error;
    }
  }

  async #create(typeId: string, given: EntityValues, options: CreateOptions): Promise<Entity> {
    const { model } = this.kinds;
    const type = this.#storedType(typeId);
    const [bundle, { [type.keys.id]: wantedId, uuid = randomUUID(), langcode, ...values }] = takeBundle(
      type,
      given,
    );
    const edit = this.#edit(
      type,
      bundle,
      checkLanguage(model, options.language ?? langcode ?? model.defaultLanguage),
      undefined,
    );
    await edit.take(values);
    if (
      typeof uuid !== 'string' ||
      !/^[\w-]{1,128}$/.test(uuid) ||
      (given.uuid && (await this.loadByUuids(typeId, [uuid]))[0])
    ) {
      edit.violations.push({
        path: 'uuid',
        code: 'not_unique',
        message: 'This value should be a UUID that is not taken.',
      });
    }
    const { seq, id } = await this.#identify(type, wantedId);
    const revision = await this.ledger.nextRevision(type);
    const identity = { seq, id, uuid: String(uuid).toLowerCase(), bundle: bundle.id };
    return this.#save(edit, undefined, {
      ...identity,
      ...edit.toRevision(),
      revision,
      defaultRevision: revision,
      latestRevision: revision,
    });
  }

  async #update(typeId: string, id: EntityId, values: EntityValues, options: UpdateOptions): Promise<Entity> {
    const type = this.#storedType(typeId);
    const before = await this.load(typeId, id);
    if (!before) throw ValidationError.of('not_found', '', `There is no ${typeId} ${id}.`);
    const { revision, draft = false, language = before.language } = options;
    if (revision !== undefined && revision !== before.latestRevisionId) {
      const message = `The content has been changed since revision ${revision} was read. Load it again, and repeat the change.`;
      throw ValidationError.of('stale_revision', '', message);
    }
    if (draft && !type.revisionable)
      throw ValidationError.of('not_revisionable', '', `A ${typeId} has no drafts.`);
    const base =
      draft || revision !== undefined ? (await this.load(typeId, id, { revision: 'latest' }))! : before;
    if (!base.translation(language)) {
      checkLanguage(this.kinds.model, language);
      if (
        !base.isTranslatable ||
        [language, base.language].some((code) => NEUTRAL_LANGUAGES.includes(code))
      ) {
        throw ValidationError.of(
          'not_translatable',
          'langcode',
          `This ${base.bundle} cannot be translated to "${language}".`,
        );
      }
    }
    const edit = this.#edit(type, base, language, base);
    await edit.take(values);
    return this.#save(edit, before, await this.#nextRecord(before, edit.toRevision(), draft));
  }

  async #delete(typeId: string, id: EntityId, language: string | undefined): Promise<boolean> {
    const type = this.#storedType(typeId);
    const before = await this.load(typeId, id);
    if (!before || (language !== undefined && !before.translation(language))) return false;
    if (language === undefined || before.languages.length === 1) {
      await deleteRows(this.session, type, [before.record.seq], [...CONTENT_TABLES, 'drupelet_secret']);
      await this.#finish(before, undefined, {});
      return true;
    }
    if (language === before.language) {
      throw ValidationError.of(
        'original_translation',
        'langcode',
        'The original translation cannot be deleted while there are others.',
      );
    }
    const { [language]: _gone, ...translations } = before.record.translations;
    const record = await this.#nextRecord(before, { defaultLanguage: before.language, translations }, false);
    await this.#store(type, before, record);
    await this.#finish(before, this.kinds.snapshot(type, record), {});
    return true;
  }

  #storedType(id: string): EntityType {
    const type = this.kinds.model.type(id);
    if (type.configTag)
      throw ValidationError.of('read_only', '', `A ${id} is part of the model; change it there.`);
    return type;
  }

  #edit(type: EntityType, bundle: Edit['bundle'], language: string, base: Entity | undefined): Edit {
    const context = {
      model: this.kinds.model,
      transaction: this,
      isWritable: (field: FieldDefinition) => this.rules.isWritable(field),
    };
    return new Edit(context, type, bundle, language, base);
  }

  async #identify(type: EntityType, wanted: unknown): Promise<{ seq: number; id: EntityId }> {
    if (wanted === undefined && type.idType === 'integer') {
      const seq = await this.ledger.nextSeq(type);
      return { seq, id: seq };
    }
    const id = toId(type, wanted);
    if (id === undefined || id === '' || (await this.load(type.id, id))) {
      throw ValidationError.of('not_unique', type.keys.id, 'This value should be an id that is not taken.');
    }
    if (typeof id === 'string') return { seq: await this.ledger.nextSeq(type), id };
    await this.ledger.raise(`id:${type.id}`, id);
    return { seq: id, id };
  }

  async #nextRecord(
    { record, definition }: Entity,
    data: RevisionData,
    draft: boolean,
  ): Promise<EntityRecord> {
    const revision = await this.ledger.nextRevision(definition);
    return {
      ...record,
      ...data,
      revision,
      latestRevision: revision,
      defaultRevision: draft ? record.defaultRevision : revision,
    };
  }

  async #save(edit: Edit, before: Entity | undefined, record: EntityRecord): Promise<Entity> {
    const { type, computed, violations, passwords } = edit;
    const after = this.kinds.snapshot(type, record, edit.language);
    for (const hook of violations.length === 0 ? this.rules.hooks : []) {
      violations.push(...((await hook.validate?.({ before, after, computed, transaction: this })) ?? []));
    }
    if (violations.length > 0)
      throw new ValidationError(violations, before ? `${type.id} ${before.id}` : `the new ${type.id}`);

    await this.#store(type, before, record);
    const owner = { type: type.id, seq: record.seq };
    for (const [name, password] of passwords)
      await setSecret(this.session, owner, name, password ? await hashPassword(password) : undefined);
    // A reset token stands for the password and the address that it was sent for.
    if (type.id === 'user' && (passwords.size > 0 || before?.value('mail') !== after.value('mail')))
      await setSecret(this.session, owner, 'reset');
    await this.#finish(before, after, computed);
    return after;
  }

  async #store(type: EntityType, before: Entity | undefined, record: EntityRecord): Promise<void> {
    const { db, engine } = this.session;
    const isDefault = record.revision === record.defaultRevision;
    if (before) {
      const replaced = [
        ...(isDefault ? INDEX_TABLES : []),
        ...(type.revisionable ? [] : (['drupelet_revision'] as const)),
      ];
      await deleteRows(this.session, type, [record.seq], replaced);
      await db
        .updateTable('drupelet_entity')
        .set({ revision: record.defaultRevision, latest_revision: record.latestRevision, edited: 1 })
        .where('type', '=', type.id)
        .where('seq', '=', record.seq)
        .execute();
    } else {
      await engine.insert(db, 'drupelet_entity', [entityRow(type, record, null)]);
    }
    await engine.insert(db, 'drupelet_revision', [revisionRow(type, record.seq, record.revision, record)]);
    if (isDefault) await insertIndex(this.session, type, [record]);
  }

  async #finish(
    before: Entity | undefined,
    after: Entity | undefined,
    computed: Edit['computed'],
  ): Promise<void> {
    const change = changeOf(before, after);
    await this.ledger.log(change);
    for (const hook of this.rules.hooks)
      await hook.afterWrite?.({ before, after, computed, tags: change.tags, transaction: this });
  }
}
