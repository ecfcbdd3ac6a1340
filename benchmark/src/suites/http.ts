import { distinct, list, one, type Workload } from '../blog/workloads.js';
import { type Contestant, type Entries, type Entry, withContestants } from '../harness/contestant.js';
import { checkAnswers } from '../harness/race.js';
import { megabytes, printRates, printTable, verdict, whole } from '../harness/report.js';
import { post, requestRate, sendEach } from '../harness/traffic.js';
import { type Summaries, takeTurns } from '../harness/turns.js';

const ROUNDS = 21;
const MILLISECONDS = { warmUp: 2000, turn: 180 };
const WORKLOADS = Object.entries({ 'One article': one, '100 articles': list(100) });
const ADDED_BY_NODE = ['connection', 'content-length', 'date', 'keep-alive'];
const CHECKPOINTS = [0, 50_000, 100_000, 150_000, 200_000];

interface Encoded {
  readonly search: string;
  /** None for GET. */
  readonly body?: string;
}

interface Listening {
  readonly name: string;
  readonly url: string;
  readonly contestant: Contestant;
}

export async function run(): Promise<void> {
  await uncached();
  await cacheHits();
  printTable('Live heap after distinct queries', [
    ['Result cache', ...CHECKPOINTS.map(whole), 'Target'],
    ['off', ...(await heapOverQueries(server('drupelet')))],
    ['on', ...(await heapOverQueries(server('drupelet', 'caching')))],
  ]);
}

function uncached(): Promise<void> {
  const entries = {
    Drupelet: server('drupelet'),
    'Apollo Server': server('apollo'),
    Yoga: server('yoga'),
    Mercurius: server('mercurius'),
  };
  return withServers(entries, async (servers) => {
    for (const [title, workload] of WORKLOADS) {
      printRates(`${title}, result cache off`, await race(servers, encode(workload, 'POST')), {
        Yoga: 3,
        Mercurius: 0.8,
      });
    }
  });
}

function cacheHits(): Promise<void> {
  const entries = {
    Drupelet: server('drupelet', 'caching'),
    'Bare Hono': server('hono'),
  };
  return withServers(entries, async (servers) => {
    const [drupelet, hono] = servers;
    for (const [title, workload] of WORKLOADS) {
      for (const method of ['GET', 'POST'] as const) {
        const response = await send(drupelet!.url, encode(workload, method));
        const text = await response.text();
        const headers = Object.fromEntries(
          [...response.headers].filter(([name]) => !ADDED_BY_NODE.includes(name)),
        );
        await hono!.contestant.call('answerWith', text, headers);
        printRates(`${title}, cache hit by ${method}`, await race(servers, encode(workload, method)), {
          'Bare Hono': 0.7,
        });
      }
    }
  });
}

/** The caches are bounded, but need some of the queries to fill. So flat means: no growth in the second half. */
function heapOverQueries(entry: Entry): Promise<string[]> {
  return withServers({ Drupelet: entry }, async ([drupelet]) => {
    const heaps: number[] = [];
    for (const [at, count] of CHECKPOINTS.entries()) {
      await sendEach(CHECKPOINTS[at - 1] ?? 0, count, async (n) => {
        const text = await post(drupelet!.url, JSON.stringify({ query: distinct(n) }));
        if (!text.startsWith(`{"data":{"a${n}":{`)) throw new Error(`Query ${n} was answered with ${text}`);
      });
      heaps.push(await drupelet!.contestant.call('liveHeap'));
    }
    return [...heaps.map(megabytes), verdict('flat', heaps.at(-1)! <= 1.05 * heaps[2]!)];
  });
}

function encode(workload: Workload, method: 'GET' | 'POST'): Encoded {
  if (method === 'POST') return { search: '', body: JSON.stringify(workload) };
  return {
    search: `?${new URLSearchParams({ ...workload, variables: JSON.stringify(workload.variables) })}`,
  };
}

function send(url: string, { search, body }: Encoded): Promise<Response> {
  return fetch(
    url + search,
    body ? { method: 'POST', headers: { 'content-type': 'application/json' }, body } : {},
  );
}

async function race(servers: readonly Listening[], request: Encoded): Promise<Summaries> {
  const { search, body } = request;
  await checkAnswers(servers, async ({ url }) => (await send(url, request)).text());
  for (const { url } of servers) await requestRate(url + search, body, MILLISECONDS.warmUp);
  return takeTurns(servers, ROUNDS, ({ url }) => requestRate(url + search, body, MILLISECONDS.turn));
}

function server(file: string, ...args: string[]): Entry {
  return { module: new URL(`../servers/${file}.js`, import.meta.url), args };
}

function withServers<T>(entries: Entries, use: (servers: Listening[]) => Promise<T>): Promise<T> {
  const listen = async (contestant: Contestant): Promise<Listening> => ({
    name: contestant.name,
    url: await contestant.call('listen'),
    contestant,
  });
  return withContestants(entries, async (contestants) => use(await Promise.all(contestants.map(listen))));
}
