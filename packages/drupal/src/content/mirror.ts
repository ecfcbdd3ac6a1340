import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { MirrorReport, Model, SourceEntity, Transaction } from 'drupelet/content';
import { addOwnTags } from '../contrib/metatag.js';
import { toRedirects } from '../contrib/redirect.js';
import { modelledTypes, ROUTING_TYPES } from '../model/scope.js';
import type { ImportOptions } from '../options.js';
import type { StoredType } from '../site/entity-types.js';
import type { Site } from '../site/site.js';
import { toAliases } from './aliases.js';
import { Assembler, type Draft } from './assembler.js';
import { addModerationStates, MODERATION_FIELD } from './moderation.js';
import { countEntities, readRows } from './rows.js';

/** Brings all content in line with Drupal's. `inspect` sees each batch on its way. */
export async function mirrorContent(
  site: Site,
  model: Model,
  transaction: Transaction,
  { onProgress, signal }: ImportOptions,
  inspect: (type: string, drafts: readonly Draft[]) => void,
): Promise<Record<string, MirrorReport>> {
  const reports: Record<string, MirrorReport> = {};
  for (const type of [...modelledTypes(site), ...ROUTING_TYPES.flatMap((id) => site.types.get(id) ?? [])]) {
    const target = model.entityTypes.get(type.id);
    if (!target) {
      site.notes.skip('Entity types that model.yaml lacks', type.id);
      continue;
    }
    const assembler = new Assembler(type, ROUTING_TYPES.includes(type.id) ? undefined : target, site.notes);
    const mirror = transaction.mirror(type.id);
    const total = await countEntities(site.source, type);
    let done = 0;
    for await (const batch of readRows(site.source, type)) {
      const drafts = batch.flatMap((rows) => assembler.assemble(rows) ?? []);
      inspect(type.id, drafts);
      await mirror.put(await complete(site, model, transaction, type, drafts));
      onProgress?.({ subject: type.id, done: (done += batch.length), total });
      // SQLite answers without ever leaving the thread, which would keep signals and timers waiting.
      await yieldToOthers();
      signal?.throwIfAborted();
    }
    const report = (reports[type.id] = await mirror.finish());
    for (const id of report.kept)
      site.notes.warn(
        `These ${type.id} entities were edited here, so Drupal's changes to them were not applied`,
        String(id),
      );
  }
  for (const id of await uninstalledTypes(site, model)) {
    const report = await transaction.mirror(id).finish();
    if (report.deleted > 0) reports[id] = report;
  }
  return reports;
}

/** The model's types that Drupal does not have, though it may have had them at an earlier import. */
async function uninstalledTypes({ source, types }: Site, model: Model): Promise<string[]> {
  const absent = [...model.entityTypes.values()]
    .filter(({ id, configTag }) => !configTag && !types.has(id))
    .map(({ id }) => id);
  const installed = await source.keyValues(
    'entity.definitions.installed',
    absent.map((id) => `${id}.entity_type`),
  );
  return absent.filter((id) => !installed.has(`${id}.entity_type`));
}

async function complete(
  site: Site,
  model: Model,
  transaction: Transaction,
  { id }: StoredType,
  drafts: Draft[],
): Promise<SourceEntity[]> {
  if (id === 'path_alias') return toAliases(site, model, drafts);
  if (id === 'redirect') return toRedirects(site, model, transaction, drafts);
  const { bundles } = model.type(id);
  addOwnTags(site, model.type(id), drafts);
  await addModerationStates(
    site,
    id,
    drafts.filter(({ bundle }) => bundles.get(bundle)!.fields.has(MODERATION_FIELD)),
  );
  return drafts;
}
