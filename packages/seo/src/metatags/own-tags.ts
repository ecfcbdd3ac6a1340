import { inject } from 'drupelet';
import {
  type Entity,
  EntityHook,
  type EntityViolation,
  type EntityWrite,
  type ModelExtension,
} from 'drupelet/content';
import { Defaults, type Templates } from './defaults.js';

export const OWN_FIELD = 'metatag';

export const ownTagsField: ModelExtension = {
  baseFields: ({ hasPages }) => (hasPages ? { [OWN_FIELD]: { type: 'map', label: 'Meta tags' } } : undefined),
};

/** An entity's own meta tags. What is wrong with them is added to `problems`, and left to the defaults. */
export function ownTags(defaults: Defaults, entity: Entity, problems: string[] = []): Templates {
  const texts = entity.value<Record<string, string>>(OWN_FIELD);
  if (texts === undefined) return new Map();
  if (typeof texts === 'object' && !Array.isArray(texts)) {
    return defaults.compile(
      `${entity.entityType}:${entity.bundle}`,
      texts,
      (id) => id ?? OWN_FIELD,
      problems,
    );
  }
  problems.push('This value should be an object of meta tags.');
  return new Map();
}

/** Refuses unknown tags and tokens when they are written. Imported ones may stay as they are. */
export class OwnTagsHook extends EntityHook {
  constructor(@inject(Defaults) private readonly defaults: Defaults) {
    super();
  }

  override validate({ before, after }: EntityWrite & { after: Entity }): EntityViolation[] {
    if (!after.definition.links.canonical) return [];
    const [old, problems] = [[] as string[], [] as string[]];
    if (before) ownTags(this.defaults, before.inLanguage(after.language), old);
    ownTags(this.defaults, after, problems);
    return problems
      .filter((problem) => !old.includes(problem))
      .map((message) => ({ path: OWN_FIELD, code: 'invalid_format', message }));
  }
}
