import { setTimeout as sleep } from 'node:timers/promises';
import { importDrupal } from './import.js';
import type { ImportOptions } from './options.js';
import type { ImportReport } from './report.js';

export interface WatchOptions extends ImportOptions {
  /** The pause between two imports, in seconds. 5 by default. */
  readonly interval?: number | undefined;
  /** Called after each import, even one that changed nothing. */
  readonly onImport?: ((report: ImportReport) => void) | undefined;
  /** Called when an import other than the first fails. The next one runs as usual. */
  readonly onError?: ((error: unknown) => void) | undefined;
}

/** Imports again and again, until `signal` aborts. It rejects only if the first import fails. */
export async function watchDrupal({
  interval = 5,
  onImport,
  onError,
  ...options
}: WatchOptions): Promise<void> {
  const { signal } = options;
  for (let isFirst = true; !signal?.aborted; isFirst = false) {
    const started = Date.now();
    try {
      const report = await importDrupal(options);
      onImport?.(report);
    } catch (error) {
      if (signal?.aborted) return;
      if (isFirst) throw error;
      onError?.(error);
    }
    // An import holds the site's write lock, so other writers get at least half of the time.
    const pause = Math.max(interval * 1000, isFirst ? 0 : Date.now() - started);
    await sleep(pause, undefined, { signal }).catch(() => {});
  }
}
