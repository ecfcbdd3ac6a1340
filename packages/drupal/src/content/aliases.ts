import type { Model, SourceEntity } from 'drupelet/content';
import { generatedAmong } from '../contrib/pathauto.js';
import { text, truthy } from '../php/values.js';
import type { Site } from '../site/site.js';
import type { Draft } from './assembler.js';
import { currentOf, tidyPath, withValues } from './paths.js';

export async function toAliases(site: Site, model: Model, drafts: readonly Draft[]): Promise<SourceEntity[]> {
  const aliases = drafts.flatMap((draft) => {
    const { values } = currentOf(draft);
    const [path, alias] = [text(values.path?.[0]!.value), text(values.alias?.[0]!.value)];
    if (!path || !alias) return site.notes.skip('Aliases that lack a path', String(draft.id)) ?? [];
    return {
      draft,
      path: tidyPath(path),
      alias: tidyPath(alias),
      status: truthy(values.status?.[0]!.value ?? true),
    };
  });
  const generated = await generatedAmong(
    site,
    model,
    aliases.map(({ path }) => path),
  );
  return aliases.map(({ draft, ...values }) =>
    withValues(draft, 'path_alias', { ...values, generated: generated.has(values.path) }),
  );
}
