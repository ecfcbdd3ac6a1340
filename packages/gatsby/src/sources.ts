import { type App, ConfigurationError, didYouMean } from 'drupelet';
import type { Feed } from './feeds/feed.js';
import type { Addition } from './schema/additions.js';
import type { Settings } from './settings.js';
import type { Tracker } from './tracking/tracker.js';

/** A server that Gatsby sources from. */
export interface Source {
  readonly app: App;
  readonly server: string;
  readonly settings: Settings;
  readonly feeds: readonly Feed[];
  readonly additions: readonly Addition[];
  readonly tracker: Tracker;
}

/** The servers that have the extension, by name. */
export class Sources {
  readonly all = new Map<string, Source>();

  /** By default, the first. */
  get(server = [...this.all.keys()][0]): Source {
    if (server === undefined) throw new ConfigurationError('No server has "gatsby" among its "extensions".');
    const source = this.all.get(server);
    if (source) return source;
    throw new ConfigurationError(
      `There is no server "${server}" with the extension "gatsby".${didYouMean(server, this.all.keys())}`,
    );
  }

  /** One server's failure keeps no other from its turn. */
  forEach(work: (source: Source) => Promise<unknown>): Promise<void> {
    return allOrFail(
      [...this.all.values()].map((source) =>
        work(source).catch((cause: Error) => {
          throw new Error(`Server "${source.server}": ${cause.message}`, { cause });
        }),
      ),
    );
  }
}

/** Waits for all, and then fails with the messages of those that failed. */
export async function allOrFail(tasks: readonly Promise<unknown>[]): Promise<void> {
  const failures = (await Promise.allSettled(tasks)).flatMap((result) =>
    result.status === 'rejected' ? (result.reason as Error) : [],
  );
  if (failures.length > 0)
    throw new AggregateError(failures, failures.map(({ message }) => message).join(' '));
}
