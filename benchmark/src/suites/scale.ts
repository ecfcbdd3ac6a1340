import { list, nested, type Workload } from '../blog/workloads.js';
import { type Contestant, withContestants } from '../harness/contestant.js';
import { checkAnswers } from '../harness/race.js';
import { megabytes, percent, printTable, times, verdict } from '../harness/report.js';
import { ratioOf, type Summaries, takeTurns } from '../harness/turns.js';

const MOST_GROWTH = 12;
const drupelet = new URL('../executors/drupelet.js', import.meta.url);
const ENTRIES = {
  timed: { module: drupelet },
  weighed: { module: drupelet, nodeFlags: ['--min-semi-space-size=256', '--max-semi-space-size=256'] },
  'hand-written': { module: new URL('../executors/hand-written.js', import.meta.url) },
  'graphql-jit': { module: new URL('../executors/graphql-jit.js', import.meta.url) },
};
const STORE = { stored: { module: new URL('../content/blog.js', import.meta.url), args: ['breadth-first'] } };

type Shape = (rows: number) => Workload;

interface Size {
  readonly name: string;
  readonly workload: Workload;
}

export async function run(): Promise<void> {
  printTable('10,000 articles against 1,000', [
    ['Measure', '1,000', '10,000', 'Spread', 'Growth', 'Target'],
    ...(await measure('List', list)),
    ...(await measure('With related', nested)),
    ...(await measureStore()),
  ]);
}

function measure(shape: string, workloadOf: Shape): Promise<string[][]> {
  const sizes = sizesOf(workloadOf);
  return withContestants(ENTRIES, async (contestants) => {
    const [timed, weighed, handWritten, jit] = contestants;
    for (const { workload } of sizes)
      await checkAnswers(contestants, (contestant) => contestant.call('answer', workload));
    const memory = (): Promise<Summaries> =>
      takeTurns(sizes, 5, ({ workload }) => weighed!.call('allocation', workload));
    return [
      row(`${shape}: time`, await time(timed!, sizes), milliseconds, MOST_GROWTH),
      row(`${shape}: time, 256 MB young generation`, await time(weighed!, sizes), milliseconds),
      row(`${shape}: memory`, await memory(), megabytes, MOST_GROWTH),
      row(`${shape}: time, hand-written`, await time(handWritten!, sizes), milliseconds),
      row(`${shape}: time, graphql-jit`, await time(jit!, sizes), milliseconds),
    ];
  });
}

function measureStore(): Promise<string[][]> {
  return withContestants(STORE, async ([stored]) => {
    const rows = [];
    for (const [shape, workloadOf] of Object.entries({ List: list, 'With related': nested })) {
      const sizes = sizesOf(workloadOf);
      for (const { workload } of sizes) await checkAnswers([stored!], (one) => one.call('answer', workload));
      rows.push(row(`${shape} from SQLite: time`, await time(stored!, sizes), milliseconds, MOST_GROWTH));
    }
    return rows;
  });
}

function sizesOf(workloadOf: Shape): Size[] {
  return [
    { name: 'small', workload: workloadOf(1000) },
    { name: 'large', workload: workloadOf(10_000) },
  ];
}

async function time(contestant: Contestant, sizes: readonly Size[]): Promise<Summaries> {
  for (const { workload } of sizes) await contestant.call('rate', workload, 500);
  return takeTurns(
    sizes,
    11,
    async ({ workload }) => 1000 / (await contestant.call<number>('rate', workload, 400)),
  );
}

function milliseconds(value: number): string {
  return `${value.toFixed(2)} ms`;
}

function row(
  name: string,
  { small, large }: Summaries,
  format: (value: number) => string,
  most?: number,
): string[] {
  const growth = ratioOf(large!, small!);
  const spread = percent(Math.max(small!.spread, large!.spread));
  const target = most ? verdict(`at most ${most} ×`, growth <= most) : '';
  return [name, format(small!.median), format(large!.median), spread, times(growth), target];
}
