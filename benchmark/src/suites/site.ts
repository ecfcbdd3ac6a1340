import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createJiti } from 'jiti';
import { type Entry, withContestants } from '../harness/contestant.js';
import { megabytes, printTable, times, verdict, whole } from '../harness/report.js';
import { ratioOf, takeTurns } from '../harness/turns.js';

const ROOT = fileURLToPath(new URL('../../../../', import.meta.url));
const SIZES = [10_000, 100_000];
const QUERIES = {
  route: 'Route lookup',
  tagged: 'Page by tag',
  newest: 'Page of the newest',
  taggedNewest: 'Page of the newest by tag',
};
const MEGABYTE = 2 ** 20;

interface Cost {
  readonly seconds: number;
  readonly peakBytes: number;
}

interface Site {
  readonly size: number;
  readonly out: string;
  readonly database: string;
}

export async function run(): Promise<void> {
  const dir = mkdtempSync(join(tmpdir(), 'drupelet-bench-'));
  const { startPostgres } = await createJiti(ROOT).import<{
    startPostgres: (options: object) => Promise<{ url: string; close(): Promise<void> }>;
  }>(join(ROOT, 'test/services/servers.ts'));
  const servers = await Promise.all(SIZES.map(() => startPostgres({ own: true })));
  try {
    for (const size of SIZES) {
      execFileSync(
        'npx',
        ['jiti', 'packages/drupal/test/support/make-site.ts', join(dir, `${size}.sqlite`), `${size}`],
        { cwd: ROOT },
      );
    }
    const sitesOn = (name: string, database: (size: number, at: number) => string): Site[] =>
      SIZES.map((size, at) => ({ size, out: join(dir, `${name}-${size}`), database: database(size, at) }));
    await measure(
      'SQLite',
      dir,
      sitesOn('sqlite', (size) => `sqlite:${join(dir, `site-${size}.sqlite`)}`),
    );
    await measure(
      'PostgreSQL',
      dir,
      sitesOn('postgres', (_size, at) => servers[at]!.url),
    );
  } finally {
    for (const server of servers) await server.close();
    rmSync(dir, { recursive: true, force: true });
  }
}

function once<T>(entry: Entry, name: string, ...args: unknown[]): Promise<T> {
  return withContestants({ [name]: entry }, ([contestant]) => contestant!.call<T>(name, ...args));
}

async function measure(name: string, dir: string, sites: readonly Site[]): Promise<void> {
  const entryOf = ({ out, database, size }: Site): Entry => ({
    module: new URL('../content/site.js', import.meta.url),
    args: [out, database, `${size}`],
  });
  const imports: Cost[] = [];
  const crawls: (Cost & { urls: number })[] = [];
  for (const site of sites) {
    const options = {
      source: `sqlite:${join(dir, `${site.size}.sqlite`)}`,
      out: site.out,
      database: site.database,
    };
    imports.push(
      await once({ module: new URL('../content/import.js', import.meta.url) }, 'timeImport', options),
    );
    crawls.push(await once(entryOf(site), 'crawl'));
  }
  const costRows = (
    what: string,
    [small, large]: readonly Cost[],
    mostGrowth: number | undefined,
    mostMegabytes: number,
  ): string[][] => {
    const growth = large!.seconds / small!.seconds;
    const time = mostGrowth ? verdict(`at most ${mostGrowth} ×`, growth <= mostGrowth) : '';
    const memory = verdict(`at most ${mostMegabytes} MB`, large!.peakBytes <= mostMegabytes * MEGABYTE);
    return [
      [
        `${what}: time`,
        `${small!.seconds.toFixed(1)} s`,
        `${large!.seconds.toFixed(1)} s`,
        times(growth),
        time,
      ],
      [
        `${what}: peak memory`,
        megabytes(small!.peakBytes),
        megabytes(large!.peakBytes),
        times(large!.peakBytes / small!.peakBytes),
        memory,
      ],
    ];
  };

  const queryRows = await withContestants(
    { small: entryOf(sites[0]!), large: entryOf(sites[1]!) },
    async (contestants) => {
      const rows = [];
      for (const [field, label] of Object.entries(QUERIES)) {
        for (const contestant of contestants) await contestant.call('rate', field, 1000);
        const { small, large } = await takeTurns(
          contestants,
          15,
          async (one) => 1000 / (await one.call<number>('rate', field, 100)),
        );
        const growth = ratioOf(large!, small!);
        rows.push([
          label,
          `${small!.median.toFixed(2)} ms`,
          `${large!.median.toFixed(2)} ms`,
          times(growth),
          verdict('at most 1.5 ×', growth <= 1.5),
        ]);
      }
      return rows;
    },
  );

  printTable(`${name}: 100,000 nodes against 10,000`, [
    ['Measure', ...SIZES.map(whole), 'Growth', 'Target'],
    ...queryRows,
    ...costRows('Import', imports, 12, 512),
    ...costRows(`Sitemap of ${whole(crawls[1]!.urls)} URLs`, crawls, undefined, 256),
  ]);
}
