// The main file of a contestant's process: answers calls to the module's exports, and to the measurements here.
import type { Reply } from './contestant.js';

type Callable = (...args: never[]) => unknown;
type Module = Record<string, Callable> & { answer(workload: unknown): Promise<string> };

const loading = import(process.env.CONTESTANT!) as Promise<Module>;

function liveHeap(): number {
  gc!();
  return process.memoryUsage().heapUsed;
}

const measurements: Record<string, Callable> = {
  liveHeap,
  peakResident: (): number => process.resourceUsage().maxRSS * 1024,

  /** Answers a second, one after another. */
  async rate(workload: unknown, milliseconds: number): Promise<number> {
    const { answer } = await loading;
    const start = performance.now();
    let count = 0;
    do {
      // Text that was joined from pieces is copied into one only when it is first read, as sending it would.
      Buffer.byteLength(await answer(workload));
      count++;
    } while (performance.now() - start < milliseconds);
    return (count * 1000) / (performance.now() - start);
  },

  /** The bytes that one answer allocates, if the young generation is so large that nothing is collected. */
  async allocation(workload: unknown): Promise<number> {
    const { answer } = await loading;
    const before = liveHeap();
    await answer(workload);
    return process.memoryUsage().heapUsed - before;
  },
};

async function reply(name: string, args: never[]): Promise<Reply> {
  try {
    return { value: await ((await loading)[name] ?? measurements[name]!)(...args) };
  } catch (error) {
    return { error: (error as Error).stack ?? String(error) };
  }
}

process.on('message', async ({ name, args }: { name: string; args: never[] }) => {
  process.send!(await reply(name, args));
});
process.on('disconnect', () => process.exit());
