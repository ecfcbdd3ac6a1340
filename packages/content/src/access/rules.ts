import type { Entity } from '../entities/entity.js';
import type { EntityType, FieldDefinition } from '../model/definitions.js';
import type { Permission } from '../model/settings.js';
import type { Grant } from '../query/types.js';
import type { Viewer } from './hook.js';

/*
 * Drupal's access rules, as the model's permissions spell them. The account is read only where it can make a
 * difference, because reading it makes the answer vary by user.
 */

export function holds(viewer: Viewer, permission: Permission, bundle = ''): boolean {
  if (typeof permission === 'string')
    return viewer.hasPermission(
      permission.includes('{') ? permission.replace('{bundle}', bundle) : permission,
    );
  return typeof permission === 'object'
    ? permission.some((one) => holds(viewer, one, bundle))
    : permission === true;
}

function namesBundle(permission: Permission): boolean {
  return typeof permission === 'object'
    ? permission.some(namesBundle)
    : String(permission).includes('{bundle}');
}

/** The user's own id, for comparing with owners. Nobody owns what the anonymous user made. */
function ownId({ account }: Viewer): string | undefined {
  return account.isAnonymous ? undefined : String(account.id);
}

/**
 * The ways in which a viewer may view a type's translations. Loaded entities and SQL both go by these.
 * They come lazily, the commonest first, so that a check which the first settles reads no more.
 *
 * @param reached Whether the entity was reached through a host that the viewer may view.
 */
export function* viewGrants(type: EntityType, viewer: Viewer, reached: boolean): Generator<Grant> {
  const { admin, view, viewAnyUnpublished, viewOwnUnpublished } = type.permissions;
  if (holds(viewer, admin)) {
    yield {};
    return;
  }
  const isByBundle = namesBundle(view);
  const bundles = isByBundle
    ? [...type.bundles.keys()].filter((bundle) => holds(viewer, view, bundle))
    : undefined;
  const mayView = isByBundle || holds(viewer, view);

  if (type.id === 'file') {
    if (mayView) yield reached ? {} : { field: { name: 'uri', prefix: 'public://' } };
    if (ownId(viewer)) yield { owner: ownId(viewer)! };
  } else if (mayView && type.hosted && !reached) {
    if (type.baseFields.has('reusable')) yield { bundles, published: true, field: { name: 'reusable' } };
  } else if (mayView) {
    yield { bundles, published: true };
    if (holds(viewer, viewAnyUnpublished)) yield { bundles };
    else if (holds(viewer, viewOwnUnpublished) && ownId(viewer)) yield { bundles, owner: ownId(viewer)! };
  }
  if (type.id === 'user' && /^\d{1,15}$/.test(ownId(viewer) ?? '')) yield { id: Number(ownId(viewer)) };
}

/** What a grant looks at. */
export type Subject = Pick<Entity, 'id' | 'bundle' | 'published' | 'ownerId'> &
  Partial<Pick<Entity, 'value'>>;

export function isGranted(subject: Subject, grants: Iterable<Grant>): boolean {
  for (const { published, owner, id, bundles, field } of grants) {
    if (published && !subject.published) continue;
    if (owner !== undefined && owner !== String(subject.ownerId)) continue;
    if ((id !== undefined && id !== subject.id) || (bundles && !bundles.includes(subject.bundle))) continue;
    const value = field && subject.value?.<string>(field.name);
    if (!field || (field.prefix === undefined ? value : value?.startsWith(field.prefix))) return true;
  }
  return false;
}

export function mayViewRevision(entity: Entity, viewer: Viewer): boolean {
  const { admin, viewRevisions, viewAnyUnpublished, viewOwnUnpublished } = entity.definition.permissions;
  if (holds(viewer, admin) || holds(viewer, viewRevisions, entity.bundle)) return true;
  if (entity.revisionId !== entity.latestRevisionId || !viewer.hasPermission('view latest version'))
    return false;
  // A draft is unpublished work, whatever its status field says.
  return (
    holds(viewer, viewAnyUnpublished) ||
    (holds(viewer, viewOwnUnpublished) && ownId(viewer) === String(entity.ownerId))
  );
}

export function mayCreate(type: EntityType, bundle: string, viewer: Viewer): boolean {
  return (
    holds(viewer, type.permissions.admin) ||
    (passesGate(type, viewer) && holds(viewer, type.permissions.create, bundle))
  );
}

export function mayChange(entity: Entity, operation: 'update' | 'delete', viewer: Viewer): boolean {
  const { definition: type, bundle } = entity;
  if (holds(viewer, type.permissions.admin)) return true;
  if (type.id === 'user')
    return (
      ownId(viewer) === String(entity.id) &&
      (operation === 'update' || viewer.hasPermission('cancel account'))
    );
  if (!passesGate(type, viewer)) return false;
  if (holds(viewer, type.permissions[operation], bundle)) return true;
  return (
    holds(viewer, type.permissions[`${operation}Own`], bundle) && ownId(viewer) === String(entity.ownerId)
  );
}

/** Without "access content", no permission on nodes counts. */
function passesGate(type: EntityType, viewer: Viewer): boolean {
  return type.id !== 'node' || holds(viewer, type.permissions.view);
}

const PUBLIC_USER_FIELDS = [
  'name',
  'uid',
  'uuid',
  'langcode',
  'default_langcode',
  'created',
  'changed',
  'path',
];

export function mayViewField(
  definition: FieldDefinition,
  viewer: Viewer,
  entity: Entity | undefined,
): boolean {
  if (definition.type === 'password' || definition.viewPermission === false) return false;
  const isAccountDetail =
    definition.entityType === 'user' &&
    definition.origin !== 'bundle' &&
    !PUBLIC_USER_FIELDS.includes(definition.name);
  const permission =
    definition.viewPermission ?? (isAccountDetail && !definition.computed ? 'administer users' : true);
  return (
    holds(viewer, permission, entity?.bundle) ||
    (isAccountDetail && entity !== undefined && ownId(viewer) === String(entity.id))
  );
}

export function mayEditField(
  { editPermission = true }: FieldDefinition,
  viewer: Viewer,
  bundle: string,
): boolean {
  return holds(viewer, editPermission, bundle);
}
