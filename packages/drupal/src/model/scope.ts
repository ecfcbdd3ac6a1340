import type { StoredType } from '../site/entity-types.js';
import type { Site } from '../site/site.js';

/** Its entities become the `moderation_state` field of those that they describe. */
export const MODERATION_TYPE = 'content_moderation_state';

/** Types that `routing()` defines in a shape of its own. Aliases come first, for redirects to look them up. */
export const ROUTING_TYPES = ['path_alias', 'redirect'];

export function isImported(type: string): boolean {
  return type !== MODERATION_TYPE;
}

/** The types that the model describes. */
export function modelledTypes({ types }: Site): StoredType[] {
  return [...types.values()].filter(({ id }) => isImported(id) && !ROUTING_TYPES.includes(id));
}
