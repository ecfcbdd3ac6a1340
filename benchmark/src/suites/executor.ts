import { list, nested, one } from '../blog/workloads.js';
import { type Entry, withContestants } from '../harness/contestant.js';
import { race } from '../harness/race.js';
import { printRates } from '../harness/report.js';

function executor(file: string, ...args: string[]): Entry {
  return { module: new URL(`../executors/${file}.js`, import.meta.url), args };
}

const ENTRIES = {
  Drupelet: executor('drupelet'),
  'graphql-js': executor('graphql-js'),
  Pothos: executor('pothos'),
  'GraphQL Modules': executor('graphql-modules'),
  Grafast: executor('grafast'),
  'graphql-jit': executor('graphql-jit'),
  'graphql-jit, own serializer': executor('graphql-jit', 'own-serializer'),
  'Hand-written': executor('hand-written'),
};

const LIST_TARGETS = { 'graphql-js': 4, 'graphql-jit': 1, 'graphql-jit, own serializer': 1 };

export function run(): Promise<void> {
  return withContestants(ENTRIES, async (contestants) => {
    printRates('One article with author and tags', await race(contestants, one), { 'graphql-js': 2 });
    printRates('100 articles with author and tags', await race(contestants, list(100)), LIST_TARGETS);
    printRates('100 articles with 3 related ones each', await race(contestants, nested(100)), LIST_TARGETS);
  });
}
