import type { EntityTypeSettings, FieldSettings, Model } from 'drupelet/content';
import { at, list, text, truthy } from '../php/values.js';
import type { StoredType } from '../site/entity-types.js';
import type { StoredField } from '../site/fields.js';
import type { Site } from '../site/site.js';

/* Drupal decides access in PHP, which an import cannot see. Where the rules are unknown, access is closed. */

type Permissions = NonNullable<EntityTypeSettings['permissions']>;

/** Modules that hide content, and the types whose content they can hide. */
const RESTRICTING: Readonly<Record<string, readonly string[]>> = {
  access_policy: ['node', 'media', 'taxonomy_term', 'block_content'],
  entity_access_password: ['node', 'media', 'taxonomy_term'],
  entity_bundle_permissions: ['node', 'media', 'taxonomy_term', 'block_content'],
  gnode: ['node'],
  group: ['node'],
  groupmedia: ['media'],
  media_private_access: ['media'],
  nodeaccess: ['node'],
  permissions_by_entity: ['node', 'media'],
  permissions_by_term: ['node', 'taxonomy_term'],
  private_content: ['node'],
  protected_pages: ['node'],
  tac_lite: ['node', 'taxonomy_term'],
  taxonomy_access_fix: ['taxonomy_term'],
};
/** Named like access modules, but they hide nothing from view, or their rules are carried over below. */
const UNDERSTOOD =
  /^(access_unpublished|workbench_access|field_permissions|paragraphs_type_permissions|(better|filter|block_content|block_region|config|fpa|user)_permissions|permissions?_(filter|spreadsheet|watchdog))$/;

const CLOSED: Permissions = {
  view: false,
  create: false,
  update: false,
  updateOwn: false,
  delete: false,
  deleteOwn: false,
};

/** For each type whose access some module decides, the reasons. */
export async function findRestrictions(site: Site): Promise<Map<string, string[]>> {
  const restrictions = new Map<string, string[]>();
  const add = (type: string, reason: string): unknown =>
    restrictions.set(type, [...(restrictions.get(type) ?? []), reason]);
  const realms = await grantRealms(site);
  if (realms.length > 0) add('node', `node access grants (${realms.join(', ')})`);
  for (const module of site.config.modules) {
    const isSuspect = /(^|_)(access|permissions?)(_|$)/.test(module) && !UNDERSTOOD.test(module);
    const types = Object.hasOwn(RESTRICTING, module) ? RESTRICTING[module]! : isSuspect ? ['node'] : [];
    for (const type of types) add(type, `the module ${module}`);
  }
  return restrictions;
}

async function grantRealms({ source }: Site): Promise<string[]> {
  if (!source.has('node_access')) return [];
  const rows = await source.query(
    `select distinct [realm:text] as name from {node_access} where [nid] <> 0 or [gid] <> 0 or [grant_view] = 0 or [realm:text] <> 'all'`,
  );
  const realms = rows.map(({ name }) => text(name) ?? '').sort();
  // View Unpublished only opens drafts to more people, and gives published nodes the usual grant.
  const restricting = realms.filter((realm) => !realm.startsWith('view_unpublished'));
  return restricting.length < realms.length ? restricting.filter((realm) => realm !== 'all') : realms;
}

export function adminPermissionOf({ id, definition }: StoredType): string {
  return text(definition.admin_permission) ?? (id === 'node' ? 'administer nodes' : `administer ${id}`);
}

export function typePermissions(
  site: Site,
  type: StoredType,
  isBuiltIn: boolean,
  reasons: readonly string[] | undefined,
): Permissions | undefined {
  if (!isBuiltIn || reasons) site.notes.checkLater((model) => reportClosure(site, model, type.id, reasons));
  if (!isBuiltIn) return { admin: adminPermissionOf(type), view: false };
  if (reasons) return CLOSED;
  if (type.id !== 'paragraph' || !site.config.modules.includes('paragraphs_type_permissions'))
    return undefined;
  return { view: ['bypass paragraphs type content access', 'view paragraph content {bundle}'] };
}

function reportClosure(
  { notes }: Site,
  model: Model,
  type: string,
  reasons: readonly string[] | undefined,
): void {
  const isClosed = model.entityTypes.get(type)?.permissions.view === false;
  if (reasons) {
    const cause = `Drupal decides access to it by ${reasons.join(' and ')}`;
    notes.warn(
      isClosed
        ? `EVERY ${type} IS CLOSED to all but administrators, because ${cause}. Write those rules as an AccessHook, then remove entityTypes.${type}.permissions from model.yaml.`
        : `model.yaml opens "${type}", although ${cause}. Only an AccessHook of yours can apply those rules.`,
    );
  } else if (isClosed) {
    notes.warn(
      'Only administrators can see these entity types, whose access rules are in PHP, until you set their permissions.view in model.yaml',
      type,
    );
  }
}

/** Base fields that Drupal shows to administrators alone. */
const PRIVATE_FIELDS = /^(user\.(init|access|login|preferred_admin_langcode)|comment\.(mail|hostname))$/;
/** Base fields that Drupal fills in by itself. */
const BOOKKEEPING =
  /^(revision_translation_affected|content_translation_\w+|workspace|rediscover|external|parent_(id|type|field_name)|behavior_settings)$/;

export function fieldPermissions(
  type: StoredType,
  field: StoredField,
): Pick<FieldSettings, 'viewPermission' | 'editPermission'> {
  const { name } = field;
  const admin = adminPermissionOf(type);
  const metadata = type.definition.revision_metadata_keys;
  if (field.type === 'password') return { viewPermission: false, editPermission: admin };
  if (PRIVATE_FIELDS.test(`${type.id}.${name}`)) return { viewPermission: admin, editPermission: false };
  if (name === at(metadata, 'revision_log_message'))
    return {
      viewPermission: type.id === 'node' ? [admin, 'view all revisions', 'view {bundle} revisions'] : admin,
    };
  if (field.type === 'layout_section')
    return { editPermission: ['configure any layout', `configure all {bundle} ${type.id} layout overrides`] };
  if (field.isBase) {
    const isKept = list(metadata).includes(name) || BOOKKEEPING.test(name) || field.type === 'changed';
    return isKept || truthy(field.definition['read-only']) ? { editPermission: false } : {};
  }
  const guard =
    text(at(field.definition, 'third_party_settings', 'field_permissions', 'permission_type')) ?? 'public';
  if (guard === 'public') return {};
  return guard === 'custom'
    ? { viewPermission: `view ${name}`, editPermission: `edit ${name}` }
    : { viewPermission: 'access private fields', editPermission: 'access private fields' };
}
