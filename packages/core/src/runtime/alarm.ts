import { performance } from 'node:perf_hooks';

/** The longest delay that `setTimeout` takes. */
const MOST_DELAY = 2 ** 31 - 1;

/** In no order. */
const pending: Alarm[] = [];
let timer: NodeJS.Timeout | undefined;
let wakesAt = Infinity;

/**
 * A timeout that is cheap to set and to cancel. Nearly every operation sets one and none should need it, so all
 * share one timer. Like a timer of its own, an alarm keeps the process alive.
 */
export class Alarm {
  /** Its place in `pending`; -1 once it has left. */
  #index: number;

  /** `time` is on the clock of `performance.now()`. */
  constructor(
    readonly time: number,
    private readonly onRing: () => void,
  ) {
    this.#index = pending.push(this) - 1;
    if (time < wakesAt) wakeAt(time);
    timer?.ref();
  }

  ring(): void {
    if (this.#index < 0) return;
    this.cancel();
    this.onRing();
  }

  cancel(): void {
    if (this.#index < 0) return;
    const last = pending.pop()!;
    if (last !== this) pending[this.#index] = last;
    last.#index = this.#index;
    this.#index = -1;
    if (pending.length === 0) timer?.unref();
  }
}

function wakeAt(time: number): void {
  clearTimeout(timer);
  wakesAt = time;
  timer = setTimeout(wake, Math.min(Math.max(1, Math.ceil(time - performance.now())), MOST_DELAY));
}

function wake(): void {
  wakesAt = Infinity;
  const now = performance.now();
  for (const alarm of pending.filter(({ time }) => time <= now)) alarm.ring();
  const next = pending.reduce((earliest, { time }) => Math.min(earliest, time), Infinity);
  if (next < wakesAt) wakeAt(next);
}
