import type { Entities } from 'drupelet/content';

/** A tag that every change ends. */
export const ANY_CHANGE = '*';
const PAGE = 1000;

/** What the build user last got for one key of a feed, and what that depended on. */
export interface Snapshot {
  /** By id, for the translations that may be seen. */
  readonly digests: Readonly<Record<string, string>>;
  readonly tags: readonly string[];
}

export interface Progress {
  /** Counts the commits, so that of two servers which did the same step only one commits it. */
  readonly step: number;
  /** The last entry of the change log whose items have been queued. */
  readonly position: number;
  readonly version: string;
  readonly hasQueue: boolean;
  /** The newest id whose changes are all recorded; -1 before any. */
  readonly buildId: number;
  /** The newest id with any change recorded. It becomes `buildId` when the queue is empty. */
  readonly recorded: number;
  /** The id under which the content was recorded that existed when tracking began. */
  readonly baseline?: number;
}

/** A unit that was looked at again. A unit is a feed's type name, a space, and a key. */
export interface Finding {
  readonly unit: string;
  readonly before: Snapshot | undefined;
  readonly after: Snapshot;
  readonly changed: readonly string[];
}

const START: Progress = { step: 0, position: 0, version: '', hasQueue: false, buildId: -1, recorded: -1 };

export function splitUnit(unit: string): [typeName: string, key: string] {
  const space = unit.indexOf(' ');
  return [unit.slice(0, space), unit.slice(space + 1)];
}

const ordered = (number: number): string => String(Math.max(0, number)).padStart(12, '0');

/**
 * One server's tracking, in the site's database. The record of changes is its own, and is never pruned: a site
 * that was last built a year ago still gets all that it missed.
 */
export class Store {
  readonly #prefix: string;

  constructor(
    private readonly entities: Entities,
    server: string,
  ) {
    this.#prefix = `gatsby:${encodeURIComponent(server)}:`;
  }

  async progress(): Promise<Progress> {
    return (await this.entities.state.get<Progress>(`${this.#prefix}progress`)) ?? START;
  }

  /** Every unit that has a snapshot. */
  async units(): Promise<string[]> {
    const units: string[] = [];
    for await (const [unit] of this.#entries('item:')) units.push(unit);
    return units;
  }

  async unitsWith(tags: Iterable<string>): Promise<string[]> {
    const units: string[] = [];
    for (const tag of tags) for await (const [unit] of this.#entries(`tag:${tag}\n`)) units.push(unit);
    return units;
  }

  /** The first of the queue: each with whether it was itself written, and its snapshot. */
  async queued(limit: number): Promise<{ unit: string; written: boolean; before: Snapshot | undefined }[]> {
    const { state } = this.entities;
    const start = `${this.#prefix}queue:`;
    const queue = [...(await state.list<boolean>(start, { limit }))].map(([name, written]) => ({
      unit: name.slice(start.length),
      written,
    }));
    const snapshots = await state.getMany<Snapshot>(queue.map(({ unit }) => `${this.#prefix}item:${unit}`));
    return queue.map((entry) => ({ ...entry, before: snapshots.get(`${this.#prefix}item:${entry.unit}`) }));
  }

  async enqueue(from: Progress, to: Partial<Progress>, units: ReadonlyMap<string, boolean>): Promise<void> {
    const names = [...units.keys()].map((unit) => `${this.#prefix}queue:${unit}`);
    const waiting = from.hasQueue ? await this.entities.state.getMany<boolean>(names) : undefined;
    const entries = [...units].map(
      ([unit, written], at) => [`queue:${unit}`, written || (waiting?.get(names[at]!) ?? false)] as const,
    );
    // The first round is closed by `record` even if it is empty, so that the baseline is no later change.
    const hasQueue = from.hasQueue || units.size > 0 || from.step === 0;
    await this.#commit(from, { ...to, hasQueue }, new Map(entries));
  }

  /** Takes units off the queue, and records what changed in them. */
  async record(from: Progress, findings: readonly Finding[], isLast: boolean): Promise<void> {
    // An id is the place in the change log, unless that one is taken: a new schema changes items, but not the log.
    const id = Math.max(from.position, from.buildId + 1, 1);
    const entries = new Map<string, unknown>();
    let { recorded } = from;
    for (const { unit, before, after, changed } of findings) {
      const [old, now] = [new Set(before?.tags), new Set(after.tags)];
      for (const tag of old) if (!now.has(tag)) entries.set(`tag:${tag}\n${unit}`, undefined);
      for (const tag of now) if (!old.has(tag)) entries.set(`tag:${tag}\n${unit}`, 1);
      entries.set(`item:${unit}`, now.size + Object.keys(after.digests).length > 0 ? after : undefined);
      entries.set(`queue:${unit}`, undefined);
      if (changed.length === 0) continue;
      const name = `log:${splitUnit(unit)[0]}:${ordered((recorded = id))}:${from.step}`;
      entries.set(name, [...((entries.get(name) as string[] | undefined) ?? []), ...changed]);
    }
    const done = { hasQueue: false, buildId: recorded, baseline: from.baseline ?? recorded };
    await this.#commit(from, { recorded, ...(isLast && done) }, entries);
  }

  /** The distinct ids that changed in the builds `after < id ≤ until`. */
  async changes(typeName: string, after: number, until: number): Promise<string[]> {
    const ids = new Set<string>();
    for await (const [name, changed] of this.#entries<string[]>(`log:${typeName}:`, ordered(after + 1))) {
      if (parseInt(name, 10) > until) break;
      for (const id of changed) ids.add(id);
    }
    return [...ids];
  }

  async #commit(from: Progress, to: Partial<Progress>, entries: ReadonlyMap<string, unknown>): Promise<void> {
    await this.entities.transaction(async ({ state }) => {
      const { step } = (await state.get<Progress>(`${this.#prefix}progress`)) ?? START;
      if (step !== from.step) return;
      const all = [...entries, ['progress', { ...from, ...to, step: step + 1 }] as const];
      await state.setMany(new Map(all.map(([name, value]) => [this.#prefix + name, value])));
    });
  }

  async *#entries<T>(section: string, from = ''): AsyncGenerator<[name: string, value: T]> {
    const start = this.#prefix + section;
    for (let after = from && start + from; ;) {
      const page = await this.entities.state.list<T>(start, { after, limit: PAGE });
      for (const [name, value] of page) yield [(after = name).slice(start.length), value];
      if (page.size < PAGE) return;
    }
  }
}
