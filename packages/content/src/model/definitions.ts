import type { Properties } from './field-types.js';
import type { BundleSettings, EntityTypeSettings, FieldSettings } from './settings.js';

/** The parts of an entity's identity, which read as fields but are not stored as such. */
export type IdentityKey = 'id' | 'uuid' | 'revision' | 'bundle' | 'language' | 'isDefaultLanguage';

export interface FieldDefinition extends Readonly<Omit<FieldSettings, 'properties'>> {
  readonly name: string;
  readonly entityType: string;
  readonly label: string;
  readonly required: boolean;
  readonly translatable: boolean;
  /** -1 is unlimited. */
  readonly cardinality: number;
  readonly properties: Properties;
  /** The property that a bare value sets, such as `value` or `target_id`. */
  readonly mainProperty: string;
  /** `base` for every bundle of the type, `override` where a bundle changes such a field, else `bundle`. */
  readonly origin: 'base' | 'override' | 'bundle';
  readonly identity?: IdentityKey;
  /** Made by a module when it is read. */
  readonly computed?: boolean;
}

export interface Bundle extends Readonly<Omit<BundleSettings, 'fields'>> {
  readonly id: string;
  readonly label: string;
  readonly translatable: boolean;
  /** Base fields included. */
  readonly fields: ReadonlyMap<string, FieldDefinition>;
}

export interface EntityType extends Readonly<Omit<EntityTypeSettings, 'fields' | 'bundles'>> {
  readonly id: string;
  readonly label: string;
  readonly idType: 'integer' | 'string';
  readonly revisionable: boolean;
  readonly keys: NonNullable<EntityTypeSettings['keys']> & { readonly id: string };
  readonly links: Readonly<Record<string, string>>;
  readonly permissions: NonNullable<EntityTypeSettings['permissions']>;
  readonly baseFields: ReadonlyMap<string, FieldDefinition>;
  /** A type without a bundle key has one bundle, named as the type. */
  readonly bundles: ReadonlyMap<string, Bundle>;
  /** For a type whose entities are parts of the model: how their cache tags start. */
  readonly configTag?: string;
}

export function entityTag(type: EntityType, id: number | string): string {
  return type.configTag ? `config:${type.configTag}.${id}` : `${type.id}:${id}`;
}

/** The tag that ends when any entity of the type, or of one bundle, is written. */
export function listTag(type: EntityType, bundle?: string): string {
  return `${type.configTag ? 'config:' : ''}${type.id}_list${bundle === undefined ? '' : `:${bundle}`}`;
}

/** The definitions of a field in all the bundles that have it. */
export function fieldsNamed(type: EntityType, name: string): FieldDefinition[] {
  const definitions = [
    type.baseFields.get(name),
    ...[...type.bundles.values()].map((bundle) => bundle.fields.get(name)),
  ];
  return [...new Set(definitions)].filter((definition) => definition !== undefined);
}

/** Whether a field points at entities that can be loaded. */
export function isReference(definition: FieldDefinition): definition is FieldDefinition & { target: string } {
  return definition.target !== undefined && !definition.targetsConfig;
}
