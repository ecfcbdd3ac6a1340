import { createHash } from 'node:crypto';
import { type Account, type Answer, type CacheReport, cdnTag, OVERFLOW_TAG, type Server } from 'drupelet';
import type { Authentication } from './authentication.js';

/** Leaves room in the 4 kB that nginx allows for all of a response's headers by default. */
const MOST_TAG_BYTES = 3000;

interface Derived {
  readonly etag: string;
  readonly tags: string;
  readonly isPersonal: boolean;
  readonly needsPermissions: boolean;
  readonly endsByTag: boolean;
}

/** Cache hits repeat their answer object, so this is worked out once per entry. */
const derived = new WeakMap<Answer, Derived>();

/** Adds the headers with which browsers and CDNs may keep the answer to a GET request. Gives its ETag. */
export function addCacheHeaders(
  headers: Record<string, string>,
  answer: Answer,
  account: Account,
  { settings }: Server,
  authentication: Authentication,
): string {
  let facts = derived.get(answer);
  if (!facts) {
    facts = derive(answer);
    if (answer.cache.status === 'hit') derived.set(answer, facts);
  }
  const byPermission = facts.needsPermissions || settings.restricted;
  // What depends on permissions is the same for all anonymous requests, if `Vary` can tell those from the rest.
  const isPublic = account.isAnonymous && !facts.isPersonal && (!byPermission || authentication.isDeclared);
  headers.etag = facts.etag;
  headers['cache-control'] = cacheControl(answer.cache, facts, isPublic, settings);
  headers['cache-tags'] = facts.tags;
  return facts.etag;
}

function cacheControl(
  { maxAge }: CacheReport,
  facts: Derived,
  isPublic: boolean,
  settings: Server['settings'],
): string {
  if (maxAge === 0 || settings.debug) return 'no-store';
  // Without `caching`, nobody has vouched for the tags and contexts.
  if (!isPublic || !settings.caching) return 'private, no-cache';
  if (maxAge > 0 && !facts.endsByTag) return `public, max-age=${maxAge}`;
  const shared = Math.min(settings.cdnMaxAge, maxAge > 0 ? maxAge : Infinity);
  return shared > 0 ? `public, max-age=0, s-maxage=${shared}` : 'public, max-age=0, must-revalidate';
}

function derive({ text, cache: { tags, contexts } }: Answer): Derived {
  const isGeneral = (tag: string): boolean => tag === 'graphql_response' || tag.startsWith('config:graphql.');
  const listed = tags.length * 2 > MOST_TAG_BYTES ? undefined : tags.map(cdnTag).join(' ');
  return {
    etag: `"${createHash('sha1').update(text).digest('base64url')}"`,
    tags:
      listed !== undefined && listed.length <= MOST_TAG_BYTES ? listed : `graphql_response ${OVERFLOW_TAG}`,
    isPersonal: contexts.some(
      (context) => !/^(user\.permissions$|url\.site$|languages:|static:)/.test(context),
    ),
    needsPermissions: contexts.includes('user.permissions'),
    endsByTag: !tags.every(isGeneral),
  };
}

export function matchesEtag(ifNoneMatch: string | null, etag: string): boolean {
  return ifNoneMatch !== null && (ifNoneMatch.includes(etag) || ifNoneMatch.trim() === '*');
}
