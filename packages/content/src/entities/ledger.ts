import type { ChangeData } from '../changes/change.js';
import type { EntityType } from '../model/definitions.js';
import type { Session } from '../storage/database.js';
import { StateWriter } from '../storage/state.js';

export const CHANGE_COUNTER = 'counter:change';

/** A transaction's counters and change log entries. Being the only writer, it can count in memory. */
export class Ledger {
  readonly state: StateWriter;
  /** Whether the change log has grown. */
  hasChanges = false;
  readonly #counters = new Map<string, number>();
  #entries: ChangeData[] = [];

  constructor(private readonly session: Session) {
    this.state = new StateWriter(session);
  }

  /** A number that no entity of the type has had, even a deleted one. */
  async nextSeq(type: EntityType): Promise<number> {
    await this.raise(`id:${type.id}`, (type.firstLocalId ?? 1) - 1);
    return this.#next(`id:${type.id}`);
  }

  async nextRevision(type: EntityType): Promise<number> {
    await this.raise(`revision:${type.id}`, (type.firstLocalId ?? 1) - 1);
    return this.#next(`revision:${type.id}`);
  }

  async raise(counter: `${'id' | 'revision'}:${string}`, least: number): Promise<void> {
    this.#counters.set(counter, Math.max(await this.#current(counter), least));
  }

  async log(entry: ChangeData): Promise<void> {
    this.hasChanges = true;
    if (this.#entries.push(entry) >= 500) await this.#flush();
  }

  /** Must be the last thing before the commit. */
  async close(): Promise<void> {
    await this.#flush();
    await this.state.setMany(new Map([...this.#counters].map(([name, value]) => [`counter:${name}`, value])));
    if (this.hasChanges) await this.session.engine.announce(this.session.db);
  }

  async #flush(): Promise<void> {
    const rows = [];
    for (const entry of this.#entries.splice(0))
      rows.push({ id: await this.#next('change'), time: Date.now(), data: JSON.stringify(entry) });
    await this.session.engine.insert(this.session.db, 'drupelet_change', rows);
  }

  async #current(counter: string): Promise<number> {
    if (!this.#counters.has(counter)) {
      const stored = await this.state.get<number>(`counter:${counter}`);
      if (!this.#counters.has(counter)) this.#counters.set(counter, stored ?? 0);
    }
    return this.#counters.get(counter)!;
  }

  async #next(counter: string): Promise<number> {
    await this.#current(counter);
    const next = this.#counters.get(counter)! + 1;
    this.#counters.set(counter, next);
    return next;
  }
}
