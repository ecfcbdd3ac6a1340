import {
  type Account,
  type App,
  createAccount,
  type Field,
  type InputType,
  isAccount,
  type MaybePromise,
} from 'drupelet';
import type { Access } from '../access/access.js';
import type { Viewer } from '../access/hook.js';
import { Entity } from '../entities/entity.js';
import { accountOf } from '../users/users.js';

export const inputTypes: Readonly<Record<string, InputType>> = {
  entity: (value, variant) =>
    value instanceof Entity && (!variant || value.entityType === variant) ? value : undefined,
  account: (value) =>
    isAccount(value) || (value instanceof Entity && value.entityType === 'user') ? value : undefined,
};

declare module 'drupelet' {
  interface InputTypes {
    entity: Entity;
    /** An account, or a user entity. */
    account: Account | Entity;
  }
}

export const entity = { type: 'entity' } as const;
export const bundles = {
  type: 'string',
  multiple: true,
  required: false,
  description: 'Any other bundle is left out.',
} as const;
export const language = { type: 'string', required: false } as const;
export const accessUser = {
  type: 'account',
  required: false,
  description: 'Whose access to check; by default, the current user.',
} as const;

export const accessInputs = {
  access: { type: 'boolean', default: true },
  access_user: accessUser,
  access_operation: { type: 'string', default: 'view' },
} as const;

export interface AccessInputs {
  readonly access: boolean;
  readonly access_user: Account | Entity | null;
  readonly access_operation: string;
}

export function viewerFor(user: Account | Entity | null, field: Field, app: App): Viewer {
  if (!user) return field;
  const account = app.withRolePermissions(
    user instanceof Entity ? (accountOf(user) ?? createAccount({ id: 0 })) : user,
  );
  return { account, hasPermission: (permission) => account.hasPermission(permission) };
}

/** The entities that pass a producer's access inputs. */
export function passing(
  entities: readonly (Entity | null | undefined)[],
  inputs: AccessInputs,
  field: Field,
  { access, app }: { access: Access; app: App },
): MaybePromise<Entity[]> {
  if (!inputs.access) return entities.filter((found) => found !== null && found !== undefined);
  return access.filter(entities, inputs.access_operation, field, viewerFor(inputs.access_user, field, app));
}

/** The translation in an explicit language, if there is one; else that in the field's language, or the original. */
export function translate(found: Entity | null, explicit: string | null, field: Field): Entity | null {
  if (!found) return null;
  if (explicit === null) return found.languages.length > 1 ? found.inLanguage(field.language) : found;
  field.addCacheContexts([`static:language:${explicit}`]);
  return found.translation(explicit) ?? null;
}
