import { ChangeLog, Entities } from 'drupelet/content';
import type { Settings } from '../settings.js';
import { allOrFail, type Source } from '../sources.js';
import { digest } from '../tracking/probe.js';
import type { Progress } from '../tracking/store.js';
import { callWebhook } from './requests.js';

/** What one webhook has been told. Each has its own, so a retry calls only those that failed. */
interface Told {
  readonly buildId: number;
  readonly position?: number;
}

function memoryOf(
  { app, server }: Source,
  kind: 'build' | 'update',
  url: string,
): { read(): Promise<Told | undefined>; write(told: Told): Promise<void> } {
  const entities = app.get(Entities);
  const name = `gatsby:${encodeURIComponent(server)}:told:${kind}:${digest(url)}`;
  return {
    read: () => entities.state.get<Told>(name),
    write: (told) => entities.transaction(({ state }) => state.set(name, told)),
  };
}

export function hasWebhooksOnSave({ buildWebhook, updateWebhook, buildOnSave = true }: Settings): boolean {
  return updateWebhook.length > 0 || (buildOnSave && buildWebhook.length > 0);
}

/**
 * Brings each of a server's webhooks up to date.
 *
 * @param start The place in the change log from which a new update webhook is told.
 */
export async function notifyAll(source: Source, start: number, signal: AbortSignal): Promise<void> {
  if (!hasWebhooksOnSave(source.settings)) return;
  const { buildWebhook, updateWebhook, buildOnSave = true } = source.settings;
  const builds = buildOnSave ? buildWebhook : [];
  const progress = await source.tracker.catchUp();
  await allOrFail([
    ...builds.map(async (url) => {
      const told = await memoryOf(source, 'build', url).read();
      if (progress.buildId > (told?.buildId ?? -1)) await requestBuild(source, url, progress.buildId, signal);
    }),
    ...updateWebhook.map((url) => sendUpdates(source, url, start, progress, signal)),
  ]);
}

export async function requestBuild(
  source: Source,
  url: string,
  buildId: number,
  signal?: AbortSignal,
): Promise<void> {
  await callWebhook(url, { buildId }, signal);
  await memoryOf(source, 'build', url).write({ buildId });
}

/** A preview shows what the build user may not see, so every saved entity is named, besides the tracked changes. */
async function sendUpdates(
  source: Source,
  url: string,
  start: number,
  progress: Progress,
  signal: AbortSignal,
): Promise<void> {
  const { app, feeds, tracker } = source;
  const memory = memoryOf(source, 'update', url);
  const told = (await memory.read()) ?? { buildId: Math.max(start, progress.baseline ?? -1) };
  const updates = new Map<string, { type: string; id: string }>();
  const add = (type: string, ids: readonly string[] = []): void =>
    ids.forEach((id) => updates.set(`${type} ${id}`, { type, id }));

  let position = told.position ?? start;
  while (position < progress.position) {
    for (const { id, entity } of await app.get(ChangeLog).after(position)) {
      position = id;
      if (entity) for (const feed of feeds) add(feed.typeName, feed.idsOfWrite?.(entity));
    }
  }
  for (const { typeName } of feeds)
    add(typeName, await tracker.changes(typeName, told.buildId, progress.buildId));
  if (updates.size > 0) await callWebhook(url, [...updates.values()], signal);
  await memory.write({ buildId: progress.buildId, position });
}
