import { didYouMean } from 'drupelet';
import { type Bundle, type EntityType, type FieldDefinition, isReference } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { EntityId, Item, RevisionData, Values } from '../storage/record.js';
import type { Entity } from './entity.js';
import { toItems } from './items.js';
import { normaliseOverrides } from './overrides.js';
import { inlineValues } from './target.js';
import { validateField } from './validation.js';
import { type EntityViolation, ValidationError } from './violations.js';
import type { EntityValues, Transaction } from './writes.js';

/** A caller's values on their way to becoming a revision. */
export class Edit {
  readonly violations: EntityViolation[] = [];
  readonly computed: Record<string, readonly Item[]> = {};
  /** New passwords by field; null removes one. */
  readonly passwords = new Map<string, string | null>();
  readonly #changed = new Map<FieldDefinition, readonly Item[]>();

  /** @param base The revision that it builds on; none for a new entity. */
  constructor(
    private readonly context: {
      model: Model;
      transaction: Transaction;
      isWritable(field: FieldDefinition): boolean;
    },
    readonly type: EntityType,
    readonly bundle: Pick<Bundle, 'fields'>,
    readonly language: string,
    readonly base: Entity | undefined,
  ) {}

  async take(values: EntityValues): Promise<void> {
    for (const [name, given] of Object.entries(values)) {
      const definition = this.bundle.fields.get(name);
      if (given === undefined) continue;
      if (!definition)
        this.#refuse(
          name,
          'unknown_field',
          `There is no such field.${didYouMean(name, this.bundle.fields.keys())}`,
        );
      else if (definition.identity || !this.context.isWritable(definition))
        this.#checkUnchanged(definition, given);
      else await this.#set(definition, given);
    }

    const now = Math.floor(Date.now() / 1000);
    for (const definition of this.bundle.fields.values()) {
      if (
        this.#changed.has(definition) ||
        definition.identity ||
        definition.computed ||
        definition.type === 'password'
      )
        continue;
      if (definition.type === 'changed') await this.#set(definition, now);
      else if (!this.base)
        await this.#set(definition, definition.default ?? (definition.type === 'created' ? now : null));
    }
  }

  /** A new translation starts as a copy of the original. Untranslatable fields change in every translation. */
  toRevision(): RevisionData {
    const { defaultLanguage = this.language, translations = {} } = this.base?.record ?? {};
    const all = {
      ...translations,
      [this.language]: translations[this.language] ?? translations[defaultLanguage] ?? {},
    };
    const apply = (language: string, values: Values): Values => {
      const changes = [...this.#changed].filter(
        ([{ translatable }]) => language === this.language || !translatable,
      );
      const merged = { ...values, ...Object.fromEntries(changes.map(([{ name }, items]) => [name, items])) };
      return Object.fromEntries(Object.entries(merged).filter(([, items]) => items.length > 0));
    };
    return {
      defaultLanguage,
      translations: Object.fromEntries(
        Object.entries(all).map(([language, values]) => [language, apply(language, values)]),
      ),
    };
  }

  async #set(definition: FieldDefinition, given: unknown): Promise<void> {
    const old = this.base?.inLanguage(this.language).get(definition.name) ?? [];
    const entries = definition.overrides
      ? await normaliseOverrides(definition, given, old, {
          fields: this.bundle.fields,
          violations: this.violations,
          check: (...args) => this.#check(...args),
        })
      : given;
    const items = await this.#check(definition, entries, old);
    if (definition.computed) this.computed[definition.name] = items;
    else if (definition.type === 'password')
      this.passwords.set(definition.name, (items[0]?.value as string | undefined) ?? null);
    else this.#changed.set(definition, items);
  }

  async #check(definition: FieldDefinition, given: unknown, old: readonly Item[]): Promise<Item[]> {
    const { model, transaction } = this.context;
    const before = this.violations.length;
    let items = toItems(
      definition,
      isReference(definition) ? await this.#createParts(definition, given) : given,
      this.violations,
    );
    if (isReference(definition) && 'target_revision_id' in definition.properties)
      items = await this.#pin(definition.target, items);
    if (this.violations.length === before) {
      this.violations.push(
        ...(await validateField(definition, items, old, { model, reader: transaction, id: this.base?.id })),
      );
    }
    return items;
  }

  async #createParts(
    { target, name }: FieldDefinition & { target: string },
    given: unknown,
  ): Promise<unknown[]> {
    const entries = [];
    for (const [delta, entry] of [given].flat().entries()) {
      const values = inlineValues(entry);
      try {
        entries.push(
          values
            ? {
                ...(entry as object),
                entity: await this.context.transaction.create(target, values, { language: this.language }),
              }
            : entry,
        );
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        this.violations.push(
          ...error.violations.map((violation) => ({
            ...violation,
            path: `${name}.${delta}.entity.${violation.path}`,
          })),
        );
      }
    }
    return entries;
  }

  /** A reference that must name a revision, and does not, means the target's present one. */
  async #pin(target: string, items: readonly Item[]): Promise<Item[]> {
    const targets = await this.context.transaction.loadMany(
      target,
      items.map((item) => item.target_id as EntityId),
    );
    return items.map((item, delta) => ({
      ...item,
      target_revision_id: item.target_revision_id ?? targets[delta]?.revisionId,
    }));
  }

  #checkUnchanged(definition: FieldDefinition, given: unknown): void {
    const value = toItems(definition, given, [])[0]?.[definition.mainProperty];
    const current = definition.identity === 'language' ? this.language : this.base?.value(definition.name);
    const advice =
      definition.identity === 'language' ? ' To write a translation, give the "language" option.' : '';
    if (value !== current)
      this.#refuse(definition.name, 'read_only', `This field cannot be written.${advice}`);
  }

  #refuse(path: string, code: string, message: string): void {
    this.violations.push({ path, code, message });
  }
}
