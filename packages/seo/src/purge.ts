import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { cdnTag, OVERFLOW_TAG } from 'drupelet';
import type { Change, ChangeConsumer } from 'drupelet/content';
import type { PurgeTarget } from './settings.js';

/** Every server has heard of a change by then. Purged any sooner, a CDN could fetch the old answer again. */
const SETTLE_MILLISECONDS = 1000;
const TIMEOUT_MILLISECONDS = 10_000;
/** Varnish takes 8 kB in a header. */
const MOST_PATTERN_LENGTH = 4000;

type Send = (init: { method: string; headers?: Record<string, string>; body?: string }) => Promise<void>;

export function varnishPurger(target: PurgeTarget): ChangeConsumer {
  return purger('varnish', target, async (tags, send) => {
    const lots = [''];
    for (const tag of tags) {
      if (lots.at(-1)!.length + tag.length > MOST_PATTERN_LENGTH) lots.push('');
      lots[lots.length - 1] += `|${tag.replaceAll('.', '[.]')}`;
    }
    for (const lot of lots.filter(Boolean))
      await send({ method: 'BAN', headers: { 'cache-tags-pattern': `(^|\\s)(${lot.slice(1)})(\\s|$)` } });
  });
}

export function webhookPurger(target: PurgeTarget): ChangeConsumer {
  return purger('webhook', target, (tags, send) =>
    send({ method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ tags }) }),
  );
}

/** Each target has its own place in the change log, so one that is down holds up no other. */
function purger(
  kind: string,
  target: PurgeTarget,
  purge: (tags: string[], send: Send) => Promise<void>,
): ChangeConsumer {
  const url = new URL(target.url);
  const credentials =
    url.username && Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64');
  url.username = url.password = '';
  return {
    name: `purge:${kind}:${createHash('sha1').update(url.href).digest('base64url')}`,
    async handle(changes, signal) {
      const age = Math.max(0, Date.now() - changes.at(-1)!.time);
      await sleep(Math.max(0, SETTLE_MILLISECONDS - age), undefined, { signal });
      await purge(tagsOf(changes), async ({ headers, ...init }) => {
        const response = await fetch(url, {
          ...init,
          headers: {
            ...(credentials && { authorization: `Basic ${credentials}` }),
            ...target.headers,
            ...headers,
          },
          redirect: 'manual',
          signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MILLISECONDS)]),
        });
        await response.body?.cancel();
        if (!response.ok) throw new Error(`${url.origin} answered a purge with status ${response.status}.`);
      });
    },
  };
}

function tagsOf(changes: readonly Change[]): string[] {
  if (changes.some(({ everything }) => everything)) return ['graphql_response'];
  return [...new Set([...changes.flatMap(({ tags }) => tags.map(cdnTag)), OVERFLOW_TAG])];
}
