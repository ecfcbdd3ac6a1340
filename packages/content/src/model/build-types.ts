import { didYouMean } from 'drupelet';
import { BUILT_IN_TYPES, CONFIG_TYPES, DEFAULT_BASE } from './built-in-types.js';
import type { Bundle, EntityType, FieldDefinition, IdentityKey } from './definitions.js';
import type { ModelExtension, TypeOutline } from './extension.js';
import { FIELD_TYPES } from './field-types.js';
import type { BundleSettings, EntityTypeSettings, FieldSettings, ModelSettings } from './settings.js';

export interface ComputedOutline {
  readonly entityType: string | ((type: TypeOutline) => boolean);
  readonly name: string;
  readonly definition: FieldSettings;
}

type Report = (path: readonly string[], problem: string) => void;
type Fields = Readonly<Record<string, FieldSettings>>;

/** Lays the site's entity types over the built-in ones and those of modules, and fills in every default. */
export function buildTypes(
  settings: ModelSettings,
  extensions: readonly ModelExtension[],
  computed: readonly ComputedOutline[],
  report: Report,
): Map<string, EntityType> {
  const merged = new Map<string, EntityTypeSettings>();
  for (const layer of [
    BUILT_IN_TYPES,
    ...extensions.map(({ entityTypes }) => entityTypes),
    settings.entityTypes,
  ]) {
    for (const [id, type] of Object.entries(layer ?? {}))
      merged.set(id, overlay(merged.get(id) ?? baseFor(id, type), type));
  }
  for (const { entityType, name } of computed) {
    if (typeof entityType !== 'string' || merged.has(entityType)) continue;
    report(
      [],
      `the computed field "${name}" is for the unknown entity type "${entityType}".${didYouMean(entityType, merged.keys())}`,
    );
  }

  const types = new Map<string, EntityType>();
  for (const [id, type] of merged) {
    const outline = { id, hasPages: type.links?.canonical !== undefined };
    const added = Object.assign(
      {},
      ...extensions.map((extension) => extension.baseFields?.(outline)),
    ) as Fields;
    const own = computed.filter(({ entityType }) =>
      typeof entityType === 'string' ? entityType === id : entityType(outline),
    );
    const builder = new TypeBuilder(
      id,
      { ...type, fields: overlayFields(added, type.fields) },
      merged,
      report,
    );
    types.set(id, builder.build(own));
  }
  for (const [id, { label, tag }] of Object.entries(CONFIG_TYPES)) {
    const fields = { label: { type: 'string' }, description: { type: 'string' } };
    const keys = { id: 'id', label: 'label', description: 'description' };
    const bundles = { [id]: { translatable: id === 'menu' } };
    const type = {
      label,
      idType: 'string',
      revisionable: false,
      keys,
      fields,
      bundles,
      permissions: { view: true },
    } as const;
    types.set(id, { ...new TypeBuilder(id, type, merged, report).build([]), configTag: tag });
  }
  return types;
}

function baseFor(id: string, type: EntityTypeSettings): EntityTypeSettings {
  const permissions = BUILT_IN_TYPES[id] ? {} : { admin: `administer ${id}`, view: `view ${id}` };
  if (type.keys?.id) return { permissions };
  const declared = [type.fields, ...Object.values(type.bundles ?? {}).map((bundle) => bundle.fields)];
  const label =
    type.keys?.label ?? ['title', 'name', 'label'].find((name) => declared.some((fields) => fields?.[name]));
  return {
    permissions,
    keys: { ...DEFAULT_BASE.keys, bundle: type.bundles && DEFAULT_BASE.keys.bundle, label: label ?? 'title' },
    fields: { ...(label ? {} : { title: { type: 'string' } }), ...DEFAULT_BASE.fields },
  };
}

function overlay(under: EntityTypeSettings, over: EntityTypeSettings): EntityTypeSettings {
  return {
    ...under,
    ...over,
    keys: { ...under.keys, ...over.keys },
    links: { ...under.links, ...over.links },
    permissions: { ...under.permissions, ...over.permissions },
    fields: overlayFields(under.fields, over.fields),
    bundles: { ...under.bundles, ...over.bundles },
  };
}

function overlayFields(under: Fields = {}, over: Fields = {}): Fields {
  return {
    ...under,
    ...Object.fromEntries(Object.entries(over).map(([name, field]) => [name, { ...under[name], ...field }])),
  };
}

class TypeBuilder {
  constructor(
    private readonly id: string,
    private readonly type: EntityTypeSettings,
    private readonly all: ReadonlyMap<string, EntityTypeSettings>,
    private readonly report: Report,
  ) {}

  build(computed: readonly ComputedOutline[]): EntityType {
    const { id } = this;
    const {
      fields = {},
      bundles = {},
      label = id,
      idType = 'integer',
      revisionable = true,
      ...rest
    } = this.type;
    const keys = { ...rest.keys, id: rest.keys?.id ?? 'id' };
    const baseFields = this.#identityFields(keys, idType);
    for (const [name, field] of Object.entries(fields)) {
      if (!baseFields.has(name)) baseFields.set(name, this.#field(name, field, 'base', ['fields']));
    }
    for (const { name, definition } of computed) {
      if (baseFields.has(name))
        this.#report([], `the computed field "${name}" has the name of another field.`);
      baseFields.set(name, { ...this.#field(name, definition, 'base', ['fields']), computed: true });
    }
    if (!keys.bundle && Object.keys(bundles).some((bundle) => bundle !== id)) {
      this.#report(['bundles'], `"${id}" has no bundle key, so its only bundle is "${id}".`);
    }
    const entries = Object.entries(keys.bundle ? bundles : { [id]: bundles[id] ?? {} });
    return {
      ...rest,
      id,
      label,
      idType,
      revisionable,
      keys,
      links: rest.links ?? {},
      permissions: rest.permissions ?? {},
      baseFields,
      bundles: new Map(entries.map(([name, bundle]) => [name, this.#bundle(name, bundle, baseFields)])),
    };
  }

  #identityFields(keys: EntityType['keys'], idType: string): Map<string, FieldDefinition> {
    const parts: [string | undefined, IdentityKey, FieldSettings][] = [
      [keys.id, 'id', { type: idType, label: 'ID' }],
      ['uuid', 'uuid', { type: 'uuid', label: 'UUID' }],
      [keys.revision, 'revision', { type: 'integer', label: 'Revision ID' }],
      ['langcode', 'language', { type: 'language', label: 'Language' }],
      [
        keys.bundle,
        'bundle',
        {
          type: 'entity_reference',
          label: 'Bundle',
          target: `${this.id}_type`,
          targetsConfig: true,
          required: true,
        },
      ],
      ['default_langcode', 'isDefaultLanguage', { type: 'boolean', label: 'Default translation' }],
    ];
    return new Map(
      parts.flatMap(([name, identity, field]) =>
        name
          ? [[name, { ...this.#field(name, { ...field, editPermission: false }, 'base', []), identity }]]
          : [],
      ),
    );
  }

  #bundle(id: string, settings: BundleSettings, baseFields: EntityType['baseFields']): Bundle {
    const fields = new Map(baseFields);
    const path = ['bundles', id, 'fields'];
    for (const [name, field] of Object.entries(settings.fields ?? {})) {
      const base = baseFields.get(name);
      if (base?.identity || base?.computed || (base && base.type !== field.type)) {
        this.#report(
          [...path, name],
          `"${this.id}" has a base field "${name}" of type ${base.type}, which a bundle cannot replace.`,
        );
      } else {
        fields.set(
          name,
          this.#field(name, { ...this.type.fields?.[name], ...field }, base ? 'override' : 'bundle', path),
        );
      }
    }
    for (const [mode, display] of Object.entries(settings.viewModes ?? {})) {
      for (const name of display.fields?.filter((shown) => !fields.has(shown)) ?? []) {
        this.#report(
          ['bundles', id, 'viewModes', mode],
          `there is no field "${name}".${didYouMean(name, fields.keys())}`,
        );
      }
    }
    return {
      ...settings,
      id,
      label: settings.label ?? id,
      translatable: settings.translatable ?? false,
      fields,
    };
  }

  #field(
    name: string,
    settings: FieldSettings,
    origin: FieldDefinition['origin'],
    path: string[],
  ): FieldDefinition {
    const report = (problem: string): void => this.#report([...path, name], problem);
    const { type } = settings;
    const known = settings.properties ?? (Object.hasOwn(FIELD_TYPES, type) ? FIELD_TYPES[type] : undefined);
    if (!known) {
      report(
        `"${type}" is no built-in field type.${didYouMean(type, Object.keys(FIELD_TYPES)) || ' For a type of your own, list its "properties".'}`,
      );
    }
    const target = settings.target ?? (type === 'file' || type === 'image' ? 'file' : undefined);
    const targetType = target === undefined ? undefined : this.all.get(target);
    if (type.startsWith('entity_reference') && !target && !settings.properties)
      report('a reference needs a "target".');
    if (target && !targetType && !settings.targetsConfig) {
      report(`there is no entity type "${target}".${didYouMean(target, this.all.keys())}`);
    }
    const bundles = Object.keys(targetType?.bundles ?? {});
    for (const bundle of (targetType?.keys?.bundle && settings.targetBundles) || []) {
      if (!bundles.includes(bundle))
        report(`"${target}" has no bundle "${bundle}".${didYouMean(bundle, bundles)}`);
    }
    const hasTextIds = target && (settings.targetsConfig || targetType?.idType === 'string');
    const properties = {
      ...(known ?? { value: 'any' }),
      ...(hasTextIds ? { target_id: 'string' as const } : {}),
    };
    return {
      ...settings,
      name,
      entityType: this.id,
      origin,
      target,
      properties,
      mainProperty: Object.keys(properties)[0] ?? 'value',
      label: settings.label ?? name,
      required: settings.required ?? false,
      translatable: settings.translatable ?? true,
      cardinality: settings.cardinality ?? (type === 'layout_section' ? -1 : 1),
      maxLength: settings.maxLength ?? (type === 'string' || type === 'text' ? 255 : undefined),
    };
  }

  #report(path: readonly string[], problem: string): void {
    this.report(['entityTypes', this.id, ...path], problem);
  }
}
