import type { EntityType, EntityTypeSettings, FieldSettings, Model } from 'drupelet/content';
import { MODERATION_FIELD, moderatedBundles } from '../content/moderation.js';
import { TAGS_FIELD } from '../contrib/metatag.js';
import { at, filled, record, text, truthy } from '../php/values.js';
import { identityFields, type StoredBundle, type StoredType } from '../site/entity-types.js';
import type { Site } from '../site/site.js';
import { fieldPermissions, findRestrictions, typePermissions } from './access.js';
import { formOf, viewModesOf } from './displays.js';
import { fieldSettings } from './fields.js';
import { modelledTypes } from './scope.js';

type BundleSettings = NonNullable<EntityTypeSettings['bundles']>[string];

/** Editors go on working in Drupal, so what is made here is numbered well clear of what they make. */
const FIRST_LOCAL_ID = 1_000_000_000;

/** @param stock A model with nothing of a site's in it. What it already says is not repeated. */
export async function entityTypesOf(site: Site, stock: Model): Promise<Record<string, EntityTypeSettings>> {
  const restrictions = await findRestrictions(site);
  return Object.fromEntries(
    modelledTypes(site).map((type) => {
      const builtIn = stock.entityTypes.get(type.id);
      const settings: EntityTypeSettings = {
        ...(builtIn ? { keys: addedKeys(type, builtIn) } : outlineOf(site, type)),
        firstLocalId: type.hasTextIds ? undefined : FIRST_LOCAL_ID,
        permissions: typePermissions(site, type, builtIn !== undefined, restrictions.get(type.id)),
        fields: filled(baseFieldsOf(site, type, builtIn)),
        bundles: Object.fromEntries(
          [...type.bundles].map(([id, bundle]) => [id, bundleOf(site, type, bundle, builtIn)]),
        ),
      };
      return [type.id, settings];
    }),
  );
}

/** A module can give bundles to a type that has none, as Menu Item Extras does. */
function addedKeys({ id, keys, bundles }: StoredType, builtIn: EntityType): EntityTypeSettings['keys'] {
  return !builtIn.keys.bundle && [...bundles.keys()].some((bundle) => bundle !== id)
    ? { bundle: keys.bundle }
    : undefined;
}

function outlineOf(site: Site, type: StoredType): EntityTypeSettings {
  const { id, definition, keys, fields } = type;
  const stored = (name: string | undefined): string | undefined =>
    name && fields.has(name) ? name : undefined;
  const canonical = text(at(definition, 'links', 'canonical'))?.replace(`{${id}}`, '{id}');
  const hasPages = canonical !== undefined && /^\/(?!admin\/)[^{]*\{id\}[^{]*$/.test(canonical);
  if (hasPages && fields.has('path'))
    site.notes.skip(`The pages of "${id}": its field "path" has the name of the alias field.`);
  return {
    label: text(definition.label),
    idType: type.hasTextIds ? 'string' : undefined,
    revisionable: type.tables.revision !== undefined,
    hosted: at(definition, 'additional', 'entity_revision_parent_type_field') ? true : undefined,
    keys: {
      id: keys.id,
      revision: type.tables.revision && keys.revision,
      bundle: keys.bundle,
      label: stored(keys.label),
      owner: stored(keys.owner ?? keys.uid),
      published: stored(keys.published ?? keys.status),
    },
    links: hasPages && !fields.has('path') ? { canonical } : undefined,
  };
}

function baseFieldsOf(
  site: Site,
  type: StoredType,
  builtIn: EntityType | undefined,
): Record<string, FieldSettings> {
  const identity = identityFields(type);
  const fields = [...type.fields.values()].filter(
    ({ name, isBase }) => isBase && !identity.includes(name) && !builtIn?.baseFields.has(name),
  );
  return Object.fromEntries(
    fields.map((field) => [
      field.name,
      {
        ...fieldSettings(site, field, field.definition),
        translatable: truthy(field.definition.translatable) ? undefined : false,
        ...fieldPermissions(type, field),
      },
    ]),
  );
}

function bundleOf(
  site: Site,
  type: StoredType,
  bundle: StoredBundle,
  builtIn: EntityType | undefined,
): BundleSettings {
  const identity = identityFields(type);
  const fields: Record<string, FieldSettings> = {};
  for (const [name, { storage, definition, translatable, isConfigured }] of bundle.fields) {
    const base = builtIn?.baseFields.get(name);
    const isProvided = base?.computed === true || (name === TAGS_FIELD && storage.type === 'metatag');
    if (!isConfigured || identity.includes(name) || isProvided) continue;
    const settings = fieldSettings(site, storage, definition);
    const { label, description, required } = settings;
    fields[name] = storage.isBase
      ? {
          type: base?.type ?? storage.type,
          label,
          description,
          required,
          translatable,
          default: settings.default,
        }
      : { ...settings, translatable: translatable ? undefined : false, ...fieldPermissions(type, storage) };
  }
  if (moderatedBundles(site, type.id).includes(bundle.id))
    fields[MODERATION_FIELD] = { type: 'string', label: 'Moderation state', editPermission: false };

  const language = site.config.get(`language.content_settings.${type.id}.${bundle.id}`);
  const display = `${type.id}.${bundle.id}`;
  const has = (name: string): boolean =>
    (bundle.fields.has(name) && !identity.includes(name)) || name in fields;
  const definition = record(bundle.definition);
  return {
    label: text(definition.label ?? definition.name),
    description: text(definition.description),
    translatable: truthy(at(language, 'third_party_settings', 'content_translation', 'enabled')) || undefined,
    fields: filled(fields),
    viewModes: viewModesOf(site.config, display, has),
    form: formOf(site.config, display, has),
  };
}
