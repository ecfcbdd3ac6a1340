import { isDeepStrictEqual } from 'node:util';
import type { Field } from 'drupelet';
import type { Entity } from '../entities/entity.js';
import { toItems } from '../entities/items.js';
import { overridesIn } from '../entities/overrides.js';
import type { EntityReader } from '../entities/reader.js';
import { inlineValues, takeBundle } from '../entities/target.js';
import { type EntityViolation, ValidationError } from '../entities/violations.js';
import type { EntityValues } from '../entities/writes.js';
import { type EntityType, type FieldDefinition, isReference } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { Item } from '../storage/record.js';
import { FALLBACK_FORMAT, formatsOf } from '../text/formats.js';
import type { Access } from './access.js';
import { unchangedOverrides } from './override-checks.js';
import { ReferenceChecks } from './reference-checks.js';

/** Whether a user may write these values. Each check gives the values to write, or throws a `ValidationError`. */
export class ValueChecks {
  readonly #references: ReferenceChecks;

  constructor(
    private readonly model: Model,
    private readonly entities: EntityReader,
    private readonly access: Access,
  ) {
    this.#references = new ReferenceChecks(entities, access);
  }

  async checkNew(
    field: Field,
    type: EntityType,
    given: EntityValues,
    prefix = '',
    isPart = false,
  ): Promise<EntityValues> {
    const [bundle, { langcode, ...values }] = takeBundle(type, given);
    if (!(isPart && type.hosted) && !this.access.allowsCreate(type.id, bundle.id, field)) {
      throw ValidationError.of(
        'access_denied',
        prefix.slice(0, -1),
        'You do not have the necessary permissions to create entities of this type.',
      );
    }
    const checked = await this.checkValues(field, bundle.fields, bundle.id, values, undefined, prefix);
    const { owner, bundle: bundleKey } = type.keys;
    const self = owner && (await this.entities.load('user', field.account.id));
    // A block that is made as a part takes no permission of its own, so it must not stand alone.
    const asPart = isPart && type.hosted && bundle.fields.has('reusable') && { reusable: false };
    return {
      ...(self && { [owner]: self.id }),
      ...checked,
      ...asPart,
      langcode,
      ...(bundleKey && { [bundleKey]: bundle.id }),
    };
  }

  async checkValues(
    field: Field,
    fields: Entity['fields'],
    bundle: string,
    values: EntityValues,
    base: Entity | undefined,
    prefix = '',
  ): Promise<EntityValues> {
    const violations: EntityViolation[] = [];
    const checked = new Map(Object.entries(values).filter(([, given]) => given !== undefined));
    for (const [name, given] of checked) {
      const definition = fields.get(name);
      if (!definition) continue;
      const path = prefix + name;
      const entries = [given].flat();
      const items = toItems(
        definition,
        isReference(definition) ? entries.filter((entry) => !inlineValues(entry)) : given,
        [],
      );
      const before = base?.get(name) ?? toItems(definition, definition.default, []);

      if (!this.access.allowsField(definition, 'edit', field, base, bundle)) {
        // Sending back what is there is no edit; but if the field is hidden, saying so would reveal its value.
        const isNoEdit =
          !definition.computed &&
          isDeepStrictEqual(items, before) &&
          this.access.allowsField(definition, 'view', field, base);
        if (isNoEdit) checked.delete(name);
        else
          violations.push({
            path,
            code: 'access_denied',
            message: `You do not have the necessary permissions to edit the field "${name}".`,
          });
        continue;
      }
      if (definition.overrides) {
        const host = { fields, bundle, base };
        checked.set(name, await this.#checkOverrides(field, host, definition, entries, path));
      }
      violations.push(...this.#checkFormats(field, definition, items, path));
      if (definition.type === 'layout_section')
        violations.push(...(await this.#references.checkInlineBlocks(field, items, before, path)));
      if (!isReference(definition)) continue;
      violations.push(...(await this.#references.checkTargets(field, definition, items, before, path)));
      checked.set(name, await this.#checkParts(field, definition, entries, path));
    }
    if (violations.length > 0) throw new ValidationError(violations);
    return Object.fromEntries(checked);
  }

  /** Gives the entries, with the values of those that are to be created checked. */
  async #checkParts(
    field: Field,
    { target }: { target: string },
    entries: readonly unknown[],
    path: string,
  ): Promise<unknown[]> {
    const checked = [];
    for (const [delta, entry] of entries.entries()) {
      const inline = inlineValues(entry);
      const entity =
        inline &&
        (await this.checkNew(field, this.model.type(target), inline, `${path}.${delta}.entity.`, true));
      checked.push(entity ? { ...(entry as object), entity } : entry);
    }
    return checked;
  }

  /** Each override is checked as a write of its field, unless it is sent back as it is stored. */
  async #checkOverrides(
    field: Field,
    { fields, bundle, base }: { fields: Entity['fields']; bundle: string; base: Entity | undefined },
    holder: FieldDefinition,
    entries: readonly unknown[],
    path: string,
  ): Promise<unknown[]> {
    const property = holder.overrides!;
    const unchanged = unchangedOverrides(
      holder,
      fields,
      base?.get(holder.name) ?? [],
      entries,
      path,
      (operation, definition) => this.access.allowsField(definition, operation, field, base, bundle),
    );
    const checked = [];
    for (const [delta, entry] of entries.entries()) {
      const values = overridesIn(property, entry);
      const changes = Object.entries(values ?? {}).filter(
        ([name]) => !unchanged.has(name) && !fields.get(name)?.overrides,
      );
      const prefix = `${path}.${delta}.${property}.`;
      const allowed = await this.checkValues(
        field,
        fields,
        bundle,
        Object.fromEntries(changes),
        base,
        prefix,
      );
      checked.push(values ? { ...(entry as object), [property]: { ...values, ...allowed } } : entry);
    }
    return checked;
  }

  #checkFormats(
    field: Field,
    { type }: FieldDefinition,
    items: readonly Item[],
    path: string,
  ): EntityViolation[] {
    return items.flatMap(({ format }, delta) => {
      const isGuarded =
        type.startsWith('text') &&
        typeof format === 'string' &&
        format !== FALLBACK_FORMAT &&
        Object.hasOwn(formatsOf(this.model), format);
      if (!isGuarded || field.hasPermission(`use text format ${format}`)) return [];
      return {
        path: `${path}.${delta}.format`,
        code: 'access_denied',
        message: `You may not use the text format "${format}".`,
      };
    });
  }
}
