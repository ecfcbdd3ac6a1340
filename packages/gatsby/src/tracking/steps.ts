import type { Account } from 'drupelet';
import type { Change } from 'drupelet/content';
import type { Feed } from '../feeds/feed.js';
import type { Probe } from './probe.js';
import { ANY_CHANGE, type Finding, type Progress, type Snapshot, splitUnit, type Store } from './store.js';

/** How many units are looked at between two commits. */
const BATCH = 50;

/** The three things that tracking does. Each commits once, so any server can go on from any point. */
export class Steps {
  constructor(
    private readonly feeds: readonly Feed[],
    private readonly store: Store,
    private readonly probe: Probe,
  ) {}

  async queueEverything(from: Progress, to: Partial<Progress>): Promise<void> {
    const units = [...(await this.store.units()), ...(await unitsOf(this.feeds))];
    await this.store.enqueue(from, to, new Map(units.map((unit) => [unit, false])));
  }

  /** Queues what some entries of the log wrote, and whatever depended on a tag that they end. */
  async queueAffected(from: Progress, changes: readonly Change[]): Promise<void> {
    const to = { position: changes.at(-1)!.id };
    const tags = new Set([ANY_CHANGE, ...changes.flatMap((change) => change.tags)]);
    if (changes.some(({ everything }) => everything) || this.probe.generalTags.some((tag) => tags.has(tag)))
      return this.queueEverything(from, to);

    // An entry that ends a list's tag and names no entity may stand for any number of new ones.
    const unnamed = new Set(changes.flatMap((change) => (change.entity ? [] : change.tags)));
    const flooded = this.feeds.filter(({ entityType }) => entityType && unnamed.has(`${entityType}_list`));
    const affected = [...(await this.store.unitsWith(tags)), ...(await unitsOf(flooded))];
    const units = new Map(affected.map((unit) => [unit, false]));
    for (const { entity } of changes) {
      if (!entity || entity.operation === 'draft') continue;
      for (const feed of this.feeds) {
        if (feed.entityType === entity.entityType && feed.idsOfWrite?.(entity).length !== 0)
          units.set(`${feed.typeName} ${entity.id}`, true);
      }
    }
    await this.store.enqueue(from, to, units);
  }

  /** Compares the first of the queue with their snapshots. */
  async examine(from: Progress, account: Account): Promise<void> {
    const queue = await this.store.queued(BATCH);
    const idsOfUnit = new Map<string, string[]>();
    for (const feed of this.feeds) {
      const units = queue.map(({ unit }) => unit).filter((unit) => splitUnit(unit)[0] === feed.typeName);
      const ids = await feed.idsOf(units.map((unit) => splitUnit(unit)[1]));
      units.forEach((unit, at) => idsOfUnit.set(unit, ids[at]!));
    }
    const findings = queue.map(async ({ unit, written, before }): Promise<Finding> => {
      const ids = idsOfUnit.get(unit) ?? [];
      const after = await this.probe.snapshot(splitUnit(unit)[0], ids, account);
      return { unit, before, after, changed: changedIds(before, after, written ? ids : undefined) };
    });
    await this.store.record(from, await Promise.all(findings), queue.length < BATCH);
  }
}

async function unitsOf(feeds: readonly Feed[]): Promise<string[]> {
  const lists = feeds.map(async (feed) => (await feed.keys()).map((key) => `${feed.typeName} ${key}`));
  return (await Promise.all(lists)).flat();
}

/**
 * A save counts for each visible translation, unless all that it may have changed is one that is hidden.
 *
 * @param written All the ids of a unit that was itself saved.
 */
function changedIds(
  before: Snapshot | undefined,
  after: Snapshot,
  written: readonly string[] | undefined,
): string[] {
  const seen = Object.keys({ ...before?.digests, ...after.digests });
  const differing = seen.filter((id) => before?.digests[id] !== after.digests[id]);
  return written && (differing.length > 0 || written.every((id) => id in after.digests)) ? seen : differing;
}
