/** A value that is a promise only when there is something to wait for. */
export type MaybePromise<T> = T | Promise<T>;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (
    typeof value === 'object' && value !== null && typeof (value as { then?: unknown }).then === 'function'
  );
}

/** Continues with a value once it is there, so that synchronous work stays synchronous. */
export function andThen<T, R>(value: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** `Promise.all` that stays synchronous when nothing is pending. */
export function allOf<T>(values: MaybePromise<T>[]): MaybePromise<T[]> {
  return values.some(isThenable) ? Promise.all(values) : (values as T[]);
}

const resolved = Promise.resolve();

/** Runs a task when every promise reaction that can run without I/O has run. */
export function afterMicrotasks(task: () => void): void {
  void resolved.then(() => process.nextTick(task));
}
