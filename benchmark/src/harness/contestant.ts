import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';

/** What a contestant's process is started from. */
export interface Entry {
  /** A compiled module. It may set itself up with top-level `await`. */
  readonly module: URL;
  /** The module finds them in `process.argv.slice(2)`. */
  readonly args?: readonly string[];
  readonly nodeFlags?: readonly string[];
}

export type Entries = Readonly<Record<string, Entry>>;

export interface Reply {
  readonly value?: unknown;
  readonly error?: string;
}

/** A module in a process of its own, so that it shares no heap and no optimised code with another. */
export class Contestant {
  readonly #process: ChildProcess;

  constructor(
    readonly name: string,
    { module, args = [], nodeFlags = [] }: Entry,
  ) {
    this.#process = fork(new URL('child.js', import.meta.url), args, {
      execArgv: ['--expose-gc', ...nodeFlags],
      env: { ...process.env, NODE_ENV: 'production', GRAPHILE_ENV: 'production', CONTESTANT: module.href },
    });
  }

  /** Calls an export of the module, or one of the measurements in child.ts. One call at a time. */
  call<T>(name: string, ...args: unknown[]): Promise<T> {
    return new Promise((resolve, reject) => {
      const died = (): void => reject(new Error(`The process of ${this.name} ended during "${name}".`));
      this.#process.once('exit', died).once('message', ({ value, error }: Reply) => {
        this.#process.off('exit', died);
        if (error === undefined) resolve(value as T);
        else reject(new Error(`${this.name} failed in "${name}": ${error}`));
      });
      this.#process.send({ name, args }, (error) => error && died());
    });
  }

  async stop(): Promise<void> {
    if (this.#process.kill()) await once(this.#process, 'exit');
  }
}

/** Starts the entries, and stops them when `use` has ended. */
export async function withContestants<T>(
  entries: Entries,
  use: (contestants: Contestant[]) => Promise<T>,
): Promise<T> {
  const contestants = Object.entries(entries).map(([name, entry]) => new Contestant(name, entry));
  try {
    return await use(contestants);
  } finally {
    await Promise.all(contestants.map((contestant) => contestant.stop()));
  }
}
