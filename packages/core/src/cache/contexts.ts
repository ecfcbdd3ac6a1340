import { createHash } from 'node:crypto';
import type { Account } from '../account.js';
import { Hook } from '../hook.js';
import { stableKey } from '../runtime/call-key.js';
import { LANGUAGE_CONTEXT, VALUE_CONTEXT } from '../runtime/frame.js';
import type { Scope } from '../runtime/scope.js';

/**
 * Gives a cache context of your own its value. An answer that names a context which nobody provides is not
 * cached, because there is no telling whom it would fit.
 */
export abstract class CacheContext extends Hook {
  abstract readonly id: string;
  abstract value(request: { readonly account: Account; readonly language: string | undefined }): string;
}

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url');
}

const permissionDigests = new WeakMap<Account, string>();

export function permissionsDigest(account: Account): string {
  let known = permissionDigests.get(account);
  if (!known) permissionDigests.set(account, (known = digest(JSON.stringify(account.permissions))));
  return known;
}

export function userKey(account: Account): string {
  return JSON.stringify([account.id, account.roles, permissionsDigest(account)]);
}

export class CacheContexts {
  readonly #custom: ReadonlyMap<string, CacheContext>;

  constructor(custom: readonly CacheContext[]) {
    this.#custom = new Map(custom.map((context) => [context.id, context]));
  }

  /** The names and values of contexts as part of a key; undefined if one of them has no value. */
  keyFor(contexts: readonly string[], account: Account, scope: Scope): string | undefined {
    let key = '';
    for (const context of contexts) {
      const value = this.#valueOf(context, account, scope);
      if (value === undefined) return undefined;
      key += `|${context}=${value}`;
    }
    return key;
  }

  #valueOf(context: string, account: Account, scope: Scope): string | undefined {
    const custom = this.#custom.get(context);
    if (custom) return JSON.stringify(custom.value({ account, language: scope.language }));
    if (context === 'user.permissions') return permissionsDigest(account);
    if (context === 'url.site') return JSON.stringify(scope.origin);
    if (context === 'user') return userKey(account);
    if (context === 'user.roles' || context.startsWith('user.roles:')) return JSON.stringify(account.roles);
    if (context === LANGUAGE_CONTEXT || /^languages(:|$)/.test(context))
      return JSON.stringify(scope.language ?? null);
    if (context.startsWith(VALUE_CONTEXT)) return stableKey([scope.get(context.slice(VALUE_CONTEXT.length))]);
    return context.startsWith('static:') ? '' : undefined;
  }
}
