import { type Field, Response } from 'drupelet';
import type { Entities } from '../entities/entities.js';
import type { Entity } from '../entities/entity.js';
import { ValidationError } from '../entities/violations.js';
import type { EntityValues, Transaction, UpdateOptions } from '../entities/writes.js';
import type { Model } from '../model/model.js';
import type { EntityId } from '../storage/record.js';
import type { Access } from './access.js';
import { ValueChecks } from './value-checks.js';

/** The outcome of a write for a client. */
export class EntityResponse extends Response {
  /** @param entity Null on failure, and where the user may not view what they wrote. */
  constructor(readonly entity: Entity | null = null) {
    super();
  }
}

/** Which entity a client means. Another bundle counts as not found. */
export interface EntityTarget {
  readonly type: string;
  readonly id: EntityId;
  readonly bundles?: readonly string[] | null | undefined;
}

const MOST_ATTEMPTS = 20;

/**
 * Writes for a client: with entity access, field access and text-format permissions checked, and with whatever
 * is refused given as violations that have `message`, `path` and `code`.
 */
export class GuardedWrites {
  readonly #model: Model;
  readonly #entities: Entities;
  readonly #access: Access;
  readonly #checks: ValueChecks;

  /** @internal */
  constructor(model: Model, entities: Entities, access: Access) {
    this.#model = model;
    this.#entities = entities;
    this.#access = access;
    this.#checks = new ValueChecks(model, entities, access);
  }

  /** The user becomes the owner, unless they may name another and do. */
  create(field: Field, typeId: string, values: EntityValues, language?: string): Promise<EntityResponse> {
    return this.#respond(field, async () => {
      const checked = await this.#checks.checkNew(field, this.#model.type(typeId), values);
      return this.#entities.create(typeId, checked, { language });
    });
  }

  update(
    field: Field,
    target: EntityTarget,
    values: EntityValues,
    options: UpdateOptions = {},
  ): Promise<EntityResponse> {
    return this.#respond(field, () =>
      this.#whileUnchanged(field, target, 'update', options.language, async (current) => {
        const buildsOnDraft =
          (options.draft || options.revision === current.latestRevisionId) &&
          current.latestRevisionId !== current.revisionId;
        const base = buildsOnDraft
          ? (await this.#entities.load(target.type, target.id, { revision: 'latest' }))!.inLanguage(
              options.language,
            )
          : current;
        // Publishing a draft shows it, so it takes the right to see it.
        if (buildsOnDraft && !options.draft && !(await this.#access.allows(base, 'view', field)))
          throw denied('update', current.bundle);
        const checked = await this.#checks.checkValues(field, base.fields, base.bundle, values, base);
        return (transaction) => transaction.update(target.type, target.id, checked, options);
      }),
    );
  }

  /** On success, the response has the entity as it was. */
  delete(field: Field, target: EntityTarget, language?: string): Promise<EntityResponse> {
    return this.#respond(field, () =>
      this.#whileUnchanged(field, target, 'delete', language, (current) => async (transaction) => {
        if (await transaction.delete(target.type, target.id, { language })) return current;
        throw ValidationError.of(
          'not_found',
          'langcode',
          `The requested ${current.bundle} has no such translation.`,
        );
      }),
    );
  }

  async #respond(field: Field, write: () => Promise<Entity>): Promise<EntityResponse> {
    field.mergeCacheMaxAge(0);
    try {
      const entity = await write();
      return new EntityResponse((await this.#access.allows(entity, 'view', field)) ? entity : null);
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      const response = new EntityResponse();
      for (const { message, ...properties } of error.violations) response.addViolation(message, properties);
      return response;
    }
  }

  /** Access hooks may load, so they run outside the transaction. If the entity changes meanwhile, they run again. */
  async #whileUnchanged(
    field: Field,
    { type, id, bundles }: EntityTarget,
    operation: 'update' | 'delete',
    language: string | undefined,
    prepare: (current: Entity) => Write | Promise<Write>,
  ): Promise<Entity> {
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const current = (await this.#entities.load(type, id))?.inLanguage(language);
      if (!current)
        throw ValidationError.of(
          'not_found',
          '',
          `The requested ${bundles?.length === 1 ? bundles[0] : 'entity'} could not be loaded.`,
        );
      if (bundles && !bundles.includes(current.bundle)) {
        throw ValidationError.of(
          'wrong_bundle',
          '',
          `The requested entity is not of the expected type ${bundles.join(', ')}.`,
        );
      }
      if (!(await this.#access.allows(current, operation, field)))
        throw denied(operation, operation === 'update' ? current.bundle : 'entity');
      const write = await prepare(current);
      const written = await this.#entities.transaction(async (transaction) => {
        const isUnchanged = (await transaction.load(type, id))?.latestRevisionId === current.latestRevisionId;
        return isUnchanged ? write(transaction) : undefined;
      });
      if (written) return written;
    }
    throw ValidationError.of('stale_revision', '', 'The content is being changed by others. Try again.');
  }
}

type Write = (transaction: Transaction) => Promise<Entity>;

function denied(operation: string, what: string): ValidationError {
  return ValidationError.of(
    'access_denied',
    '',
    `You do not have the necessary permissions to ${operation} this ${what}.`,
  );
}
