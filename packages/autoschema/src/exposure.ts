import { createHash } from 'node:crypto';
import { ConfigurationError } from 'drupelet';
import {
  type Bundle,
  type Entity,
  type EntityType,
  type FieldDefinition,
  type Model,
  parseSettings,
} from 'drupelet/content';
import { checkSettings } from './check-settings.js';
import { camelCase, pascalCase } from './names.js';
import { type Settings, settingsSchema } from './settings.js';

export interface ExposedField {
  readonly definition: FieldDefinition;
  readonly name: string;
  readonly isRenamed: boolean;
}

/** By machine name. */
export type ExposedFields = ReadonlyMap<string, ExposedField>;

export interface ExposedBundle {
  readonly definition: Bundle;
  readonly name: string;
  /** Without the base fields. */
  readonly fields: ExposedFields;
}

export interface ExposedType {
  readonly definition: EntityType;
  /** Of its interface or, if it has no bundle key, of its one object type. */
  readonly name: string;
  readonly baseFields: ExposedFields;
  readonly bundles: ReadonlyMap<string, ExposedBundle>;
}

type Table<T> = Readonly<Record<string, T>> | undefined;
type TypeChoices = NonNullable<Settings['entityTypes']>[string];

const own = <T>(table: Table<T>, key: string): T | undefined =>
  table && Object.hasOwn(table, key) ? table[key] : undefined;
const choose = <T>(table: Table<T>, key: string): T | undefined => own(table, key) ?? own(table, '*');

/** The part of a model that one server shows, with the names that it has there. */
export class Exposure {
  /** Resolvers print it, so a shared cache keeps the answers of other settings apart. */
  readonly digest: string;
  readonly #model: Model;
  readonly #settings: Settings;
  readonly #types = new Map<string, ExposedType>();
  #hidesAnything = false;

  /**
   * @param options Options, or the path of a YAML file of them.
   * @param source Names them in messages.
   */
  constructor(model: Model, options: unknown, source: string) {
    const parsed = parseSettings(settingsSchema, options, source);
    const problems = checkSettings(model, parsed.value, (path) => parsed.locate(path));
    if (problems.length > 0) throw new ConfigurationError(problems);
    this.#model = model;
    this.#settings = parsed.value;
    this.digest = createHash('sha256').update(JSON.stringify(parsed.value)).digest('base64url').slice(0, 12);
    for (const type of model.entityTypes.values()) {
      const choices = choose(parsed.value.entityTypes, type.id) ?? { exposed: true };
      if (!type.configTag && this.#keeps(choices.exposed)) this.#addType(type, choices);
    }
  }

  get model(): Model {
    return this.#model;
  }

  get settings(): Settings {
    return this.#settings;
  }

  get types(): ReadonlyMap<string, ExposedType> {
    return this.#types;
  }

  get hasMenus(): boolean {
    return choose(this.#settings.entityTypes, 'menu')?.exposed ?? true;
  }

  get isRendered(): boolean {
    return this.#settings.rendered ?? !this.#hidesAnything;
  }

  /** Undefined if the entity has no type in the schema. */
  bundleOf({ entityType, bundle }: Entity): ExposedBundle | undefined {
    return this.#types.get(entityType)?.bundles.get(bundle);
  }

  #addType(type: EntityType, choices: TypeChoices): void {
    const name = choices.name ?? pascalCase(type.id);
    const bundles = new Map<string, ExposedBundle>();
    const hidesFields = [choices, ...Object.values(choices.bundles ?? {})].some(({ fields = {} }) =>
      Object.values(fields).includes(false),
    );
    // A field of overrides holds values of the other fields, hidden ones among them.
    const candidates = (fields: Bundle['fields']): FieldDefinition[] =>
      [...fields.values()].filter(({ overrides }) => !overrides || !hidesFields);
    for (const bundle of type.bundles.values()) {
      const chosen = choose(choices.bundles, bundle.id);
      if (!this.#keeps(chosen?.exposed)) continue;
      bundles.set(bundle.id, {
        definition: bundle,
        name: type.keys.bundle ? (chosen?.name ?? pascalCase(name, bundle.id)) : name,
        fields: this.#fields(
          candidates(bundle.fields).filter(({ origin }) => origin === 'bundle'),
          [chosen?.fields, choices.fields],
        ),
      });
    }
    if (bundles.size === 0) return;
    const baseFields = this.#fields(candidates(type.baseFields), [choices.fields]);
    this.#types.set(type.id, { definition: type, name, baseFields, bundles });
  }

  /** @param tables The nearest first. A field's own name in any of them outweighs every `*`. */
  #fields(
    definitions: readonly FieldDefinition[],
    tables: readonly Table<boolean | string>[],
  ): ExposedFields {
    const lookUp = (key: string): boolean | string | undefined =>
      tables.map((table) => own(table, key)).find((choice) => choice !== undefined);
    const others = lookUp('*');
    const fields = new Map<string, ExposedField>();
    for (const definition of definitions) {
      if (definition.type === 'password' || definition.viewPermission === false) continue;
      const choice = lookUp(definition.name) ?? (definition.identity ? true : others);
      if (!this.#keeps(choice)) continue;
      const isRenamed = typeof choice === 'string';
      const name = isRenamed ? choice : camelCase(definition.name);
      fields.set(definition.name, { definition, name, isRenamed });
    }
    return fields;
  }

  #keeps(choice: boolean | string | undefined): boolean {
    this.#hidesAnything ||= choice === false;
    return choice !== false;
  }
}
