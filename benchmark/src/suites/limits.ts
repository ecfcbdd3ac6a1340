import { withContestants } from '../harness/contestant.js';
import { megabytes, printTable, verdict, whole } from '../harness/report.js';
import { post } from '../harness/traffic.js';
import { summarize } from '../harness/turns.js';
import { type OverLimit, overLimitInputs } from './over-limit.js';

const REPEATS = 5;
const SERVER = {
  module: new URL('../servers/endless.js', import.meta.url),
  nodeFlags: ['--max-old-space-size=512'],
};

export async function run(): Promise<void> {
  const rows = [['Input', 'Median', 'Slowest', 'Peak resident', 'Target']];
  for (const input of await overLimitInputs()) rows.push(await measure(input));
  printTable('Time to refusal, under a 512 MB heap', rows);
}

/** Each input meets a new server, so that the first refusal comes from code that is not yet optimised. */
function measure(input: OverLimit): Promise<string[]> {
  return withContestants({ Drupelet: SERVER }, async ([server]) => {
    const url = await server!.call<string>('listen');
    const times: number[] = [];
    while (times.length < REPEATS) times.push(await timeRefusal(url, input));
    const slowest = Math.max(...times);
    return [
      input.name,
      `${whole(summarize(times).median)} ms`,
      `${whole(slowest)} ms`,
      megabytes(await server!.call('peakResident')),
      verdict('under 1 s', slowest < 1000),
    ];
  });
}

/** The time includes the next ordinary answer, so work that goes on after the refusal counts too. */
async function timeRefusal(url: string, { name, body, headers, refusal }: OverLimit): Promise<number> {
  const start = performance.now();
  const text = await post(url, body, headers);
  if (!refusal.test(text)) throw new Error(`Not refused as expected: ${name}. ${text.slice(0, 300)}`);
  const next = await post(url, '{"query":"{ echo(value: 1) }"}');
  if (next !== '{"data":{"echo":1}}') throw new Error(`After ${name}, the server answers ${next}`);
  return performance.now() - start;
}
