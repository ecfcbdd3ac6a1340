import { setImmediate as yieldToRequests } from 'node:timers/promises';
import { type App, type Field, Logger } from 'drupelet';
import { ChangeLog, Entities } from 'drupelet/content';
import type { Feed } from '../feeds/feed.js';
import type { Settings } from '../settings.js';
import { Probe } from './probe.js';
import { Steps } from './steps.js';
import { type Progress, Store } from './store.js';

/** Gatsby gives up on a request after a minute. */
const BUILD_ID_WAIT_MILLISECONDS = 20_000;
const READ_WAIT_MILLISECONDS = 2000;

/**
 * Works out from the change log which items of a server's feeds have changed. For each it keeps a digest of what
 * the build user gets, and that answer's cache tags. A change that ends one of the tags has the item asked for
 * again, and counts if the answer differs.
 */
export class Tracker {
  readonly #log: ChangeLog;
  readonly #store: Store;
  readonly #stopping = new AbortController();
  #probe: Probe | undefined;
  #running: Promise<unknown> = Promise.resolve();
  #queued: Promise<Progress> | undefined;
  #busySince: number | undefined;
  /** The place in the log up to which this process has tried to catch up. */
  #tried = -1;

  constructor(
    private readonly app: App,
    private readonly server: string,
    private readonly feeds: readonly Feed[],
    private readonly settings: Settings,
  ) {
    this.#log = app.get(ChangeLog);
    this.#store = new Store(app.get(Entities), server);
  }

  /** Records all that was committed before this call. */
  catchUp(): Promise<Progress> {
    return (this.#queued ??= this.#running.then(() => {
      this.#queued = undefined;
      this.#busySince = performance.now();
      const run = this.#run().finally(() => (this.#busySince = undefined));
      this.#running = run.catch(() => {});
      return run;
    }));
  }

  /** -1, which has Gatsby fetch everything, if nothing was ever tracked or tracking cannot catch up in time. */
  async buildId(): Promise<number> {
    const progress = await within(BUILD_ID_WAIT_MILLISECONDS, this.catchUp().catch(this.#report));
    return progress?.buildId ?? -1;
  }

  changes(typeName: string, after: number, until: number): Promise<string[]> {
    return this.#store.changes(typeName, after, until);
  }

  /**
   * Gatsby must not be given an old answer, nor one that tracking has not seen: were the change undone before
   * tracking looked, no build would correct it. A long backlog does not hold reads up, though.
   */
  beforeRead(field: Field): Promise<unknown> | undefined {
    field.mergeCacheMaxAge(0);
    if (this.#tried >= this.#log.position || this.#probe?.owns(field.account)) return undefined;
    const wait = READ_WAIT_MILLISECONDS - (performance.now() - (this.#busySince ?? performance.now()));
    return wait > 0 ? within(wait, this.catchUp().catch(this.#report)) : undefined;
  }

  async stop(): Promise<void> {
    this.#stopping.abort(new Error('The app is closing.'));
    await this.#queued?.catch(() => {});
    await this.#running;
  }

  async #run(): Promise<Progress> {
    const { signal } = this.#stopping;
    signal.throwIfAborted();
    const head = await this.#log.head();
    try {
      const probe = (this.#probe ??= new Probe(this.app, this.server, this.feeds, this.settings));
      const steps = new Steps(this.feeds, this.#store, probe);
      // Until this process has heard of those entries, its `.cached()` outputs may be older than they are.
      await within(BUILD_ID_WAIT_MILLISECONDS, this.#log.waitPast(head - 1, signal));
      const { account, version } = await probe.viewer();
      for (let wasCurrent = false; ; signal.throwIfAborted()) {
        const progress = await this.#store.progress();
        if (progress.version !== version) {
          if (wasCurrent)
            throw new Error('A process with another schema or build user has taken over tracking.');
          await steps.queueEverything(progress, { version, position: Math.max(progress.position, head) });
          continue;
        }
        wasCurrent = true;
        if (progress.position < head)
          await steps.queueAffected(progress, await this.#log.after(progress.position));
        else if (progress.hasQueue) await steps.examine(progress, account);
        else return progress;
        await yieldToRequests();
      }
    } finally {
      this.#tried = head;
    }
  }

  readonly #report = (error: Error): undefined => {
    if (this.#stopping.signal.aborted) return;
    this.app
      .get(Logger)
      .error({ server: this.server, cause: error.message }, 'Changes cannot be tracked for Gatsby');
  };
}

/** Undefined if the time runs out first. The work goes on. */
function within<T>(milliseconds: number, work: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout;
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(resolve, milliseconds, undefined)));
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
