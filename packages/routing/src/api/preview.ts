import type { Field } from 'drupelet';
import type { Entity, EntityType, Viewer } from 'drupelet/content';
import { GraphQLError } from 'graphql';
import { badInput } from './errors.js';

export interface VersionSelection {
  readonly versionState: 'LATEST' | 'SPECIFIC';
  readonly versionId?: string | null;
}

/** A revision id, or the newest revision. */
export type Version = number | 'latest';

/** The version that a client asks for, if it may. An id that no revision can have gives NaN. */
export function toVersion(
  selection: VersionSelection | null | undefined,
  permission: string,
  field: Field,
): Version | undefined {
  if (!selection) return undefined;
  if (!field.hasPermission(permission)) {
    throw new GraphQLError(
      `"versionSelection" needs the permission "${permission}". Send an API key that has it.`,
      {
        extensions: { code: 'FORBIDDEN' },
      },
    );
  }
  field.mergeCacheMaxAge(0);
  const { versionState, versionId = null } = selection;
  if ((versionState === 'SPECIFIC') !== (versionId !== null))
    throw badInput('"versionSelection" takes a "versionId" with SPECIFIC, and none with LATEST.');
  return versionId === null ? 'latest' : Number(/^(?:ver_)?(\d{1,15})$/.exec(versionId)?.[1]);
}

/**
 * The user, for one question alone: may they view this draft? They gain the least that shows drafts, and only of
 * bundles whose published entities they may view. Access hooks can still forbid it.
 */
export function previewer(entity: Entity, field: Field): Viewer {
  const gained = new Set<string>();
  for (let one: Entity | undefined = entity; one; one = one.host) {
    const { definition, bundle, published, isDefaultRevision } = one;
    const names = (permission: EntityType['permissions']['view']): string[] =>
      [permission]
        .flat()
        .flatMap((name) => (typeof name === 'string' ? name.replace('{bundle}', bundle) : []));
    const { view, viewAnyUnpublished, viewRevisions, admin } = definition.permissions;
    if (!definition.revisionable || !(view === true || names(view).some((name) => field.hasPermission(name))))
      continue;
    const needed = [
      ...(published ? [] : [viewAnyUnpublished]),
      ...(isDefaultRevision ? [] : [viewRevisions]),
    ];
    for (const name of needed.flatMap((permission) => names(permission ?? admin))) gained.add(name);
  }
  return {
    get account() {
      return field.account;
    },
    hasPermission: (permission) => gained.has(permission) || field.hasPermission(permission),
  };
}
