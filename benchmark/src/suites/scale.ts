import { list, nested, type Workload } from '../blog/workloads.js';
import { withContestants } from '../harness/contestant.js';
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

export async function run(): Promise<void> {
  printTable('10,000 articles against 1,000', [
    ['Measure', '1,000', '10,000', 'Spread', 'Growth', 'Target'],
    ...(await measure('List', list)),
    ...(await measure('With related', nested)),
  ]);
}

function measure(shape: string, workloadOf: (rows: number) => Workload): Promise<string[][]> {
  const sizes = [
    { name: 'small', workload: workloadOf(1000) },
    { name: 'large', workload: workloadOf(10_000) },
  ];
  return withContestants(ENTRIES, async (contestants) => {
    const [timed, weighed, handWritten, jit] = contestants;
    for (const { workload } of sizes) {
      await checkAnswers(contestants, (contestant) => contestant.call('answer', workload));
      for (const contestant of contestants) await contestant.call('rate', workload, 500);
    }
    const time = (contestant = timed!): Promise<Summaries> =>
      takeTurns(
        sizes,
        11,
        async ({ workload }) => 1000 / (await contestant.call<number>('rate', workload, 400)),
      );
    const memory = await takeTurns(sizes, 5, ({ workload }) => weighed!.call('allocation', workload));
    return [
      row(`${shape}: time`, await time(), milliseconds, MOST_GROWTH),
      row(`${shape}: time, 256 MB young generation`, await time(weighed), milliseconds),
      row(`${shape}: memory`, memory, megabytes, MOST_GROWTH),
      row(`${shape}: time, hand-written`, await time(handWritten), milliseconds),
      row(`${shape}: time, graphql-jit`, await time(jit), milliseconds),
    ];
  });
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
