import { MODERATION_TYPE } from '../model/scope.js';
import { at, text, texts } from '../php/values.js';
import type { Site } from '../site/site.js';
import type { Draft } from './assembler.js';

export const MODERATION_FIELD = 'moderation_state';

export function moderatedBundles({ config, types }: Site, type: string): string[] {
  if (!types.has(MODERATION_TYPE)) return [];
  return config
    .below('workflows.workflow')
    .flatMap(([, workflow]) => texts(at(workflow, 'type_settings', 'entity_types', type)));
}

/** Drupal keeps the state of each revision's translations in entities of their own, and shows it as a field. */
export async function addModerationStates(site: Site, type: string, drafts: readonly Draft[]): Promise<void> {
  const table = site.types.get(MODERATION_TYPE)?.tables.revisionData;
  if (!table) return;
  const rows = await site.source.select(table, {
    content_entity_type_id: type,
    content_entity_id: drafts.map(({ id }) => id),
  });
  const revisions = new Map(
    drafts.flatMap((draft) => draft.revisions.map((revision) => [revision.id, revision])),
  );
  for (const row of rows) {
    const values = revisions.get(Number(row.content_entity_revision_id))?.translations[text(row.langcode)!];
    if (values) values[MODERATION_FIELD] = [{ value: text(row.moderation_state) ?? '' }];
  }
}
