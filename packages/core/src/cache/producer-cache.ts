import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { allOf, andThen, type MaybePromise } from '../maybe-promise.js';
import { stableKey } from '../runtime/call-key.js';
import { type Column, isFailure, rowsWhere } from '../runtime/column.js';
import { type Frame, VALUE_CONTEXT } from '../runtime/frame.js';
import { Frames } from '../runtime/frames.js';
import type { ProducerCache } from '../runtime/operation.js';
import type { Scope } from '../runtime/scope.js';
import { runOnRows, type Step } from '../steps/step.js';
import { Dependencies } from './metadata.js';
import type { CacheEntry, CacheMark } from './store.js';
import { remainingAge, toEntry, type Variations } from './variations.js';

interface Output {
  readonly value: unknown;
  /** What the producer set with `setContextValue` and `setContextLanguage`. */
  readonly writes: ReturnType<Scope['writesSince']>;
}

/**
 * What `.cached()` keeps. An output can be any object, so it stays in this process; the store holds a ticket
 * for it, and so decides, as it does for whole answers, when the output has ended.
 */
export class ProducerOutputs {
  readonly #outputs: LRUCache<string, Output>;
  readonly #process = randomUUID();
  #lastTicket = 0;

  constructor(
    private readonly variations: Variations,
    maxBytes: number,
  ) {
    this.#outputs = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: ({ value }) => 200 + weigh(value, new Set()),
    });
  }

  /** The cache as one operation sees it: `mark` is from before the operation read anything. */
  forOperation(server: string, mark: CacheMark): ProducerCache {
    const startedAt = Date.now();
    return {
      through: (producer, run, calls, frames) => {
        const keys = calls.map((call) => {
          const inputs = stableKey(call);
          return inputs && `producer:${this.#process}:${server}:${producer}:${inputs}`;
        });
        return this.#through(keys, run, calls, frames, mark, startedAt);
      },
    };
  }

  #through(
    keys: readonly (string | undefined)[],
    run: Step,
    calls: Column,
    frames: Frames,
    mark: CacheMark,
    startedAt: number,
  ): MaybePromise<Column> {
    const { account } = frames.site.operation;
    const viewers = calls.map((_call, row) => ({ account, scope: frames.scopeAt(row) }));
    const lookups = keys.map((key, row) => (key ? this.variations.get(key, viewers[row]!) : undefined));

    return andThen(allOf(lookups), (entries) => {
      const outputs = entries.map((entry, row) => entry && this.#recall(entry, frames.at(row)));
      const missed = rowsWhere(outputs, (output) => output === undefined);
      const forks = calls.map((_call, row) => frames.fork(row, new Dependencies()));
      const recalled = outputs.map((output) => output?.value);

      return andThen(runOnRows(run, missed, calls, Frames.of(forks), recalled), (values) => {
        const writes = missed.map((row) => {
          const [fork, frame, key, viewer] = [forks[row]!, frames.at(row), keys[row], viewers[row]!];
          for (const input of Object.values(calls[row] as object)) fork.dependencies.observe(input);
          const entry = toEntry(String(++this.#lastTicket), fork.dependencies, startedAt);
          const output = { value: values[row], writes: fork.scope.writesSince(viewer.scope) };
          adopt(frame, entry, output, fork.dependencies.uncacheableBy);
          if (!key || fork.dependencies.maxAge === 0 || !isReusable(output.value)) return undefined;
          this.#outputs.set(entry.text, output);
          return this.variations.set(key, viewer, entry, mark);
        });
        return andThen(allOf(writes), () => values);
      });
    });
  }

  #recall(entry: CacheEntry, frame: Frame): Output | undefined {
    const output = this.#outputs.get(entry.text);
    if (output) adopt(frame, entry, output);
    return output;
  }
}

/** Leaves a frame as running the producer would have left it. */
function adopt(frame: Frame, entry: CacheEntry, { writes }: Output, uncacheableBy?: string): void {
  frame.addCacheTags(entry.tags);
  frame.addCacheContexts(entry.contexts.filter((context) => !context.startsWith(VALUE_CONTEXT)));
  frame.dependencies.limitAge(remainingAge(entry), uncacheableBy);
  frame.scope = frame.scope.withAll(writes);
}

/** A failure should be tried again, and an iterator can be read only once. */
function isReusable(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isReusable);
  return (
    !isFailure(value) &&
    !(value instanceof Promise) &&
    typeof (value as Iterator<unknown>)?.next !== 'function'
  );
}

/** Roughly the bytes that a value keeps alive. An object can give its own figure as `cacheSize`. */
function weigh(value: unknown, seen: Set<object>, depth = 0): number {
  if (typeof value === 'string') return 16 + 2 * value.length;
  if (typeof value !== 'object' || value === null || seen.has(value) || depth > 20) return 8;
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if ('cacheSize' in value && typeof value.cacheSize === 'number') return Math.ceil(value.cacheSize);
  seen.add(value);
  const parts: unknown[] = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  return parts.reduce<number>((bytes, part) => bytes + 8 + weigh(part, seen, depth + 1), 32);
}
