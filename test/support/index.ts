import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from '@jest/globals';
import { createApp } from 'drupelet';

export const executors = ['breadth-first', 'graphql-js'];

const cleanups = [];
afterAll(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
}, 120_000);

/** Closes something when the test file ends. */
export function closing(thing) {
  cleanups.push(() => thing.close());
  return thing;
}

export function recordingLogger() {
  const entries = [];
  const record = (level) => (details, message) => void entries.push({ level, message, ...details });
  return { entries, info: record('info'), warn: record('warn'), error: record('error') };
}

export async function startApp(options) {
  return closing(await createApp({ logger: recordingLogger(), ...options }));
}

/** The problems that an app is refused with. */
export function problemsOf(options) {
  return startApp(options).then(
    () => [],
    (error) => error.problems ?? Promise.reject(error),
  );
}

/** A temporary folder with these files in it. */
export function folder(files = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'drupelet-'));
  cleanups.push(() => rmSync(dir, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  return dir;
}

export const json = (value) => JSON.parse(JSON.stringify(value));
export const sleep = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

/** Waits for a condition; gives its value. */
export async function until(condition, timeout = 20_000) {
  for (const end = Date.now() + timeout; ; await sleep(20)) {
    const value = await condition();
    if (value) return value;
    if (Date.now() > end) throw new Error(`Gave up waiting for ${condition}`);
  }
}

export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** A seeded source of randomness (mulberry32). */
export function random(seed) {
  const next = () => {
    let t = (seed = (seed + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (n) => Math.floor(next() * n);
  return {
    below,
    chance: (p) => next() < p,
    pick: (items) => items[below(items.length)],
    times: (most, make) => Array.from({ length: below(most + 1) }, (_, index) => make(index)),
  };
}
