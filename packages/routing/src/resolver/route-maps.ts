import { setTimeout as sleep } from 'node:timers/promises';
import { type App, Logger } from 'drupelet';
import { ChangeLog, Entities } from 'drupelet/content';
import type { Channel, Shard } from './channel.js';
import { MapKeeper } from './map-keeper.js';
import { MapStore, type Placed } from './map-store.js';

const RETRY_MILLISECONDS = 2000;

/** Reads a channel's route maps. Each read first takes in what has changed, in whichever process. */
export class RouteMaps {
  readonly #store: MapStore;
  readonly #keeper: MapKeeper;
  readonly #state: Entities['state'];

  constructor(
    private readonly app: App,
    private readonly channel: Channel,
  ) {
    this.#store = new MapStore(channel);
    this.#keeper = new MapKeeper(app, channel, this.#store);
    this.#state = app.get(Entities).state;
  }

  /** The documents that have a path, for each of some maps. */
  async list(shards: readonly Shard[]): Promise<Placed[][]> {
    await this.#keeper.catchUp();
    const maps = await Promise.all(shards.map((shard) => this.#store.entries(this.#state, shard)));
    return maps.map((entries) =>
      entries.filter((entry): entry is typeof entry & Placed => entry.path !== undefined),
    );
  }

  async at(path: string): Promise<Placed[]> {
    await this.#keeper.catchUp();
    return this.#store.at(this.#state, path);
  }

  async clashes(): Promise<Placed[][]> {
    await this.#keeper.catchUp();
    return this.#store.clashes(this.#state);
  }

  rebuild(shards: readonly Shard[]): Promise<void> {
    return this.#keeper.rebuild(shards);
  }

  /** Catches up after each change, until the signal aborts or the app closes. Never rejects. */
  async follow(signal: AbortSignal): Promise<void> {
    const log = this.app.get(ChangeLog);
    for (let position = -1; await log.waitPast(position, signal);) {
      try {
        position = await this.#keeper.catchUp();
      } catch (error) {
        if (!(await log.waitPast(position, signal))) return;
        this.app
          .get(Logger)
          .warn(
            { channel: this.channel.name, cause: (error as Error).message },
            'Updating the route maps failed; it will be tried again',
          );
        await sleep(RETRY_MILLISECONDS, undefined, { signal, ref: false }).catch(() => {});
      }
    }
  }
}
