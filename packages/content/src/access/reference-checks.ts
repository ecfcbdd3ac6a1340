import type { Field } from 'drupelet';
import type { EntityReader } from '../entities/reader.js';
import type { EntityViolation } from '../entities/violations.js';
import { inlineBlockRevisions } from '../layouts/layouts.js';
import type { EntityId, Item } from '../storage/record.js';
import type { Access } from './access.js';

/**
 * Whether a user may add these references. A host lends its access to a paragraph or a private file, so a new target
 * must be viewable already; and a part, which its host's editors may change and delete, must be editable already.
 */
export class ReferenceChecks {
  constructor(
    private readonly entities: EntityReader,
    private readonly access: Access,
  ) {}

  async checkTargets(
    field: Field,
    { target }: { target: string },
    items: readonly Item[],
    before: readonly Item[],
    path: string,
  ): Promise<EntityViolation[]> {
    const violations: EntityViolation[] = [];
    for (const [delta, { target_id: id, target_revision_id: revision }] of items.entries()) {
      if (id === 0 || before.some((old) => old.target_id === id && old.target_revision_id === revision))
        continue;
      const entity = await this.entities.load(target, id as EntityId, {
        revision: revision as number | undefined,
      });
      if (!entity) continue;
      const refuse = (code: string, message: string): void =>
        void violations.push({ path: `${path}.${delta}.target_id`, code, message });
      const isPart = entity.definition.hosted && !entity.value('reusable');
      if (!(await this.access.allows(entity, 'view label', field)))
        refuse('missing_reference', `The referenced entity (${target}: ${entity.id}) does not exist.`);
      else if (isPart && !(await this.access.allows(entity, 'update', field)))
        refuse(
          'access_denied',
          `This entity (${target}: ${entity.id}) is part of content that you may not edit.`,
        );
    }
    return violations;
  }

  async checkInlineBlocks(
    field: Field,
    items: readonly Item[],
    before: readonly Item[],
    path: string,
  ): Promise<EntityViolation[]> {
    const known = inlineBlockRevisions(before);
    const added = inlineBlockRevisions(items).filter((revision) => !known.includes(revision));
    const blocks = await this.entities.loadByRevisionIds('block_content', added);
    if ((await this.access.filter(blocks, 'view', field)).length === added.length) return [];
    return [
      { path, code: 'missing_reference', message: 'The layout names an inline block that does not exist.' },
    ];
  }
}
