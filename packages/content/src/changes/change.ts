import type { Entity } from '../entities/entity.js';
import { draftsTag, tagsOfWrite } from '../entities/tags.js';
import type { EntityId } from '../storage/record.js';

/** What access goes by, for one translation. */
export interface TranslationState {
  readonly language: string;
  readonly published: boolean;
  readonly ownerId?: number | undefined;
}

export interface EntityChange {
  readonly entityType: string;
  readonly id: EntityId;
  readonly uuid: string;
  readonly bundle: string;
  /** `draft` is a new pending revision, which leaves the default one as it was. */
  readonly operation: 'insert' | 'update' | 'delete' | 'draft';
  /** The translations of the default revision. */
  readonly before: readonly TranslationState[];
  readonly after: readonly TranslationState[];
}

export interface ChangeData {
  readonly tags: readonly string[];
  readonly entity?: EntityChange;
  /** Anything may have changed. A follower gets such an entry in place of those that were pruned before it read them. */
  readonly everything?: boolean;
}

/** An entry of the change log. Ids have no gaps, and are in the order of their commits. */
export interface Change extends ChangeData {
  readonly id: number;
  /** Milliseconds since the epoch. */
  readonly time: number;
}

export function changeOf(before: Entity | undefined, after: Entity | undefined): ChangeData {
  const { entityType, id, uuid, bundle, cacheTags, isDefaultRevision } = (after ?? before)!;
  const current = isDefaultRevision ? after : before;
  const operation = !isDefaultRevision ? 'draft' : !before ? 'insert' : after ? 'update' : 'delete';
  return {
    tags: isDefaultRevision
      ? tagsOfWrite([before, after].filter((state) => state !== undefined))
      : [...cacheTags, draftsTag(entityType)],
    entity: { entityType, id, uuid, bundle, operation, before: statesOf(before), after: statesOf(current) },
  };
}

function statesOf(entity: Entity | undefined): TranslationState[] {
  return (entity?.languages ?? []).map((language) => {
    const { published, ownerId } = entity!.inLanguage(language);
    return { language, published, ownerId };
  });
}
