import { type Field, type PathReadable, readPath } from 'drupelet';
import { type EntityType, entityTag, type FieldDefinition, type IdentityKey } from '../model/definitions.js';
import type { EntityId, EntityRecord, Item, Values } from '../storage/record.js';
import { isPublished, ownerOf } from '../storage/write.js';

/** What all the snapshots of one entity type in one app share. */
export interface EntityKind {
  readonly type: EntityType;
  readPath(entity: Entity, segments: readonly string[], field: Field): unknown;
}

const NONE: readonly Item[] = Object.freeze([]);

/**
 * An immutable snapshot of one translation of one revision. Its methods check no access: to show a field to
 * a client, use `property_path` or `Fields.read`.
 */
export class Entity implements PathReadable {
  readonly id: EntityId;
  readonly uuid: string;
  readonly entityType: string;
  readonly bundle: string;
  readonly language: string;
  readonly revisionId: number;
  readonly label: string | null;
  readonly #kind: EntityKind;
  readonly #record: EntityRecord;
  readonly #values: Values;
  readonly #host: Entity | undefined;
  #tags: readonly string[] | undefined;

  /** @internal */
  constructor(kind: EntityKind, record: EntityRecord, language = record.defaultLanguage, host?: Entity) {
    this.#kind = kind;
    this.#record = record;
    this.#values = record.translations[language]!;
    this.#host = host;
    this.id = record.id;
    this.uuid = record.uuid;
    this.entityType = kind.type.id;
    this.bundle = record.bundle;
    this.language = language;
    this.revisionId = record.revision;
    const labelKey = kind.type.keys.label;
    this.label = labelKey === undefined ? null : (this.value<string | number>(labelKey)?.toString() ?? null);
    Object.freeze(this);
  }

  get definition(): EntityType {
    return this.#kind.type;
  }

  /** @internal */
  get record(): EntityRecord {
    return this.#record;
  }

  /** The entity that this one was reached through, if it is a part of it, as a paragraph is. */
  get host(): Entity | undefined {
    return this.#host;
  }

  /** True for a type that has no published state. */
  get published(): boolean {
    return isPublished(this.definition, this.#values);
  }

  get ownerId(): number | undefined {
    return ownerOf(this.definition, this.#values);
  }

  get isDefaultRevision(): boolean {
    return this.revisionId === this.#record.defaultRevision;
  }

  get latestRevisionId(): number {
    return this.#record.latestRevision;
  }

  get isDefaultTranslation(): boolean {
    return this.language === this.#record.defaultLanguage;
  }

  get isTranslatable(): boolean {
    return this.definition.bundles.get(this.bundle)?.translatable ?? false;
  }

  /** The original language first. */
  get languages(): string[] {
    return [...new Set([this.#record.defaultLanguage, ...Object.keys(this.#record.translations)])];
  }

  /** The definitions of its bundle's fields, by name. */
  get fields(): ReadonlyMap<string, FieldDefinition> {
    return this.definition.bundles.get(this.bundle)?.fields ?? this.definition.baseFields;
  }

  get cacheTags(): readonly string[] {
    return (this.#tags ??= Object.freeze([entityTag(this.definition, this.id)]));
  }

  /** Stands for this snapshot in the keys of `.cached()`. */
  get cacheKey(): string {
    return `${this.entityType}:${this.id}:${this.revisionId}:${this.language}${this.#host ? `<${this.#host.cacheKey}` : ''}`;
  }

  /** @internal */
  get cacheSize(): number {
    return 4 * JSON.stringify(this.#record).length;
  }

  translation(language: string): Entity | undefined {
    if (language === this.language) return this;
    if (!Object.hasOwn(this.#record.translations, language)) return undefined;
    return new Entity(this.#kind, this.#record, language, this.#host);
  }

  /** That translation, or else the original. */
  inLanguage(language: string | undefined): Entity {
    return (
      (language !== undefined && this.translation(language)) ||
      this.translation(this.#record.defaultLanguage)!
    );
  }

  /** @internal */
  within(host: Entity): Entity {
    return new Entity(this.#kind, this.#record, this.language, host);
  }

  /** The stored items of a field. Empty for a field that is computed, or that the entity lacks. */
  get(name: string): readonly Item[] {
    if (Object.hasOwn(this.#values, name)) return deepFreeze(this.#values[name]!);
    const definition = this.definition.baseFields.get(name);
    return definition?.identity ? [{ [definition.mainProperty]: this.#identity(definition.identity) }] : NONE;
  }

  /** A property of a field's first item: by default the main one, such as `value` or `target_id`. */
  value<T = unknown>(name: string, property = this.fields.get(name)?.mainProperty ?? 'value'): T | undefined {
    return (this.get(name)[0]?.[property] ?? undefined) as T | undefined;
  }

  [readPath](segments: readonly string[], field: Field): unknown {
    return this.#kind.readPath(this, segments, field);
  }

  #identity(key: IdentityKey): unknown {
    if (key === 'revision') return this.revisionId;
    return key === 'isDefaultLanguage' ? this.isDefaultTranslation : this[key];
  }
}

/** Freezing is put off until a field is read: most fields of most loaded entities never are. */
function deepFreeze<T>(value: T): T {
  if (typeof value !== 'object' || value === null || Object.isFrozen(value)) return value;
  for (const inner of Object.values(value)) deepFreeze(inner);
  return Object.freeze(value);
}
