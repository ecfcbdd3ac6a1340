import { andThen, type App, inject } from 'drupelet';
import {
  type ComputedField,
  type Entity,
  EntityHook,
  type EntityViolation,
  type EntityWrite,
  fold,
  type Item,
} from 'drupelet/content';
import { Lookups } from '../paths/lookups.js';
import { systemPathOf } from '../paths/router.js';
import { tidyPath } from '../paths/spelling.js';
import { Redirects } from '../redirects/redirects.js';
import { AliasRules } from './alias-rules.js';
import { Aliases } from './aliases.js';

/** `path` on every entity that has a page: it reads as the alias, and writing it sets one. */
export function pathField(app: App): ComputedField {
  return {
    entityType: ({ hasPages }) => hasPages,
    name: 'path',
    writable: true,
    definition: {
      type: 'path',
      label: 'URL alias',
      editPermission: ['create url aliases', 'administer url aliases'],
    },
    compute: (entity, field) =>
      andThen(app.get(Lookups).aliasOf(systemPathOf(entity), entity.language, field), (alias) => {
        return alias && { alias: alias.value('alias'), pathauto: alias.value('generated') ?? false };
      }),
  };
}

/** The explicit alias among the written values. A trailing slash is forgiven. */
function explicitAlias([item]: readonly Item[] = []): string | undefined {
  const alias = item?.pathauto ? undefined : (item?.alias as string | undefined)?.trim();
  return alias?.startsWith('/') ? tidyPath(alias) : alias;
}

/** Keeps aliases valid and current as entities are written, and leaves a redirect wherever one goes. */
export class AliasHook extends EntityHook {
  constructor(
    @inject(Aliases) private readonly aliases: Aliases,
    @inject(AliasRules) private readonly rules: AliasRules,
    @inject(Redirects) private readonly redirects: Redirects,
  ) {
    super();
  }

  override async validate({
    before,
    after,
    computed,
  }: EntityWrite & { after: Entity }): Promise<EntityViolation[]> {
    const isAlias = after.entityType === 'path_alias';
    const alias = isAlias ? after.value<string>('alias') : explicitAlias(computed.path);
    if (!isAlias && !computed.path) return [];
    const current = isAlias ? before : await this.aliases.of(after);
    if (alias === current?.value('alias')) return [];
    if (!after.isDefaultRevision && !computed.path?.[0]?.pathauto) {
      return [
        {
          path: 'path',
          code: 'not_in_draft',
          message: 'An alias can only be changed on the default revision.',
        },
      ];
    }
    const path = isAlias ? after.value<string>('path')! : systemPathOf(after);
    if (!path.startsWith('/'))
      return [{ path: 'path', code: 'invalid_format', message: 'The system path must start with a slash.' }];
    const problem =
      alias === undefined
        ? undefined
        : await this.rules.problemWith(alias, { path, language: after.language });
    return problem
      ? [{ path: isAlias ? 'alias' : 'path.0.alias', code: problem[0], message: problem[1] }]
      : [];
  }

  override async afterWrite(write: EntityWrite & { tags: readonly string[] }): Promise<void> {
    const { entityType, definition, isDefaultRevision } = (write.after ?? write.before)!;
    if (!isDefaultRevision || entityType === 'redirect') return;
    if (entityType === 'path_alias') await this.#aliasWritten(write);
    else if (definition.links.canonical) await this.#pageWritten(write);
    await this.aliases.refreshDependents(write.tags);
  }

  async #pageWritten({ before, after, computed: { path: given }, transaction }: EntityWrite): Promise<void> {
    const path = systemPathOf((after ?? before)!);
    const gone = before?.languages.filter((language) => !after?.translation(language)) ?? [];
    if (gone.length > 0) {
      const [aliases] = await transaction.findBy('path_alias', 'path', [path]);
      for (const alias of aliases!)
        if (!after || gone.includes(alias.language)) await transaction.delete('path_alias', alias.id);
      await this.redirects.forget(path, after && gone);
    }
    if (!after) return;
    const isExplicit = given !== undefined && !given[0]?.pathauto && explicitAlias(given) !== undefined;
    if (isExplicit || (given && !given[0]?.pathauto && !(await this.aliases.of(after))?.value('generated')))
      await this.aliases.set(after, explicitAlias(given));
    for (const language of after.languages) {
      if (language !== after.language) await this.aliases.refresh(after.inLanguage(language));
      else if (!isExplicit) await this.aliases.refresh(after, given?.[0]?.pathauto === true);
    }
  }

  async #aliasWritten({ before, after }: EntityWrite): Promise<void> {
    const [old, now] = [before, after].map((alias) =>
      alias?.published ? alias.value<string>('alias') : undefined,
    );
    if (fold(old ?? '') === fold(now ?? '')) return;
    if (now) await this.redirects.makeWayFor(now, after!.language);
    if (old) await this.redirects.leaveBehind(old, before!.language, before!.value<string>('path')!);
  }
}
