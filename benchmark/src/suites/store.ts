import { list, nested, one } from '../blog/workloads.js';
import { withContestants } from '../harness/contestant.js';
import { race } from '../harness/race.js';
import { printRates } from '../harness/report.js';

const module = new URL('../content/blog.js', import.meta.url);
const ENTRIES = {
  Drupelet: { module, args: ['breadth-first'] },
  'The same resolvers under graphql-js': { module, args: ['graphql-js'] },
};

export function run(): Promise<void> {
  return withContestants(ENTRIES, async (contestants) => {
    const shapes = { 'One article': one, '100 articles': list(100), '100 with related': nested(100) };
    for (const [name, workload] of Object.entries(shapes))
      printRates(`${name}, from SQLite`, await race(contestants, workload));
  });
}
