import { andThen, App, defineProducer, type Loader } from 'drupelet';
import { Access } from '../access/access.js';
import type { Entities } from '../entities/entities.js';
import type { Entity } from '../entities/entity.js';
import { Model } from '../model/model.js';
import { Queries } from '../query/queries.js';
import type { EntityId } from '../storage/record.js';
import { fold } from '../storage/record.js';
import { accessInputs, language, passing, translate } from './inputs.js';
import { clampLimit } from './querying.js';

/** Loads whole vocabularies: a tree of any depth then takes the same two statements. */
export class Vocabularies implements Loader<string, Entity[]> {
  readonly name = 'taxonomy_term by vocabulary';

  constructor(private readonly entities: Entities) {}

  async load(vocabularies: string[]): Promise<Entity[][]> {
    const terms = await this.entities.loadMany(
      'taxonomy_term',
      await this.entities.query({ type: 'taxonomy_term', bundles: vocabularies }),
    );
    return vocabularies.map((vocabulary) =>
      terms.filter((term): term is Entity => term?.bundle === vocabulary),
    );
  }
}

/** Depth first, siblings by weight and name. A term with several parents is listed once, where it is first met. */
function flatten(terms: readonly Entity[], root: EntityId, maxDepth: number): Entity[] {
  const ids = new Set(terms.map(({ id }) => id));
  const byName = (a: Entity, b: Entity): number =>
    Buffer.compare(Buffer.from(fold(a.label ?? '')), Buffer.from(fold(b.label ?? '')));
  const children = new Map<EntityId, Entity[]>();
  for (const term of terms.toSorted(
    (a, b) => (a.value<number>('weight') ?? 0) - (b.value<number>('weight') ?? 0) || byName(a, b),
  )) {
    const parents = term
      .get('parent')
      .map((item) => item.target_id as EntityId)
      .filter((id) => id === 0 || ids.has(id));
    for (const parent of parents.length > 0 ? parents : [0])
      if (!children.get(parent)?.push(term)) children.set(parent, [term]);
  }
  const listed = new Set<Entity>();
  const visit = (parent: EntityId, depth: number): void => {
    for (const term of (depth <= maxDepth && children.get(parent)) || []) {
      if (!listed.has(term)) visit((listed.add(term), term.id), depth + 1);
    }
  };
  visit(root, 1);
  return [...listed];
}

export const taxonomyProducers = [
  defineProducer({
    id: 'taxonomy_load_tree',
    description:
      'The descendants of a term, or a whole vocabulary, as a flat list: depth first, siblings by weight and name.',
    consumes: {
      vid: { type: 'string' },
      parent: { type: 'integer', default: 0 },
      max_depth: { type: 'integer', default: 10, description: '1 gives the children alone.' },
      language,
      ...accessInputs,
    },
    produces: 'entity:taxonomy_term[]',
    services: { vocabularies: Vocabularies, access: Access, app: App },
    async resolve(inputs, field, using) {
      field.addCacheTags(['taxonomy_term_list']);
      const terms = await field.load(using.vocabularies, inputs.vid);
      const tree = flatten(
        terms.map((term) => term.inLanguage(inputs.language ?? field.language)),
        inputs.parent,
        inputs.max_depth,
      );
      return passing(
        tree.map((term) => translate(term, inputs.language, field)),
        inputs,
        field,
        using,
      );
    },
  }),

  defineProducer({
    id: 'term_field_autocomplete',
    description:
      'The ids of the viewable terms that a field accepts and whose name contains a text. Null if it is no field of terms.',
    consumes: {
      entity_type: { type: 'string' },
      bundle: { type: 'string' },
      field: { type: 'string' },
      match_string: { type: 'string', required: false },
      prioritize_start_with: { type: 'boolean', default: true },
      limit: { type: 'integer', default: 10 },
    },
    produces: 'id[]',
    services: { model: Model, queries: Queries },
    async resolve(inputs, field, { model, queries }) {
      const definition = model.entityTypes
        .get(inputs.entity_type)
        ?.bundles.get(inputs.bundle)
        ?.fields.get(inputs.field);
      if (definition?.target !== 'taxonomy_term' || !definition.targetBundles?.length) return null;
      const { match_string: value } = inputs;
      const limit = clampLimit(inputs.limit);
      const query = {
        type: 'taxonomy_term',
        bundles: definition.targetBundles,
        sorts: [{ field: 'weight' }, { field: 'name' }],
        limit,
      };
      const operators = !value
        ? [undefined]
        : inputs.prioritize_start_with
          ? ['STARTS_WITH', 'CONTAINS']
          : ['CONTAINS'];
      const searches = operators.map(async (operator) =>
        andThen(
          queries.rows(field, { ...query, filters: operator ? [{ field: 'name', operator, value }] : [] }),
          (rows) => rows.map(({ id }) => id),
        ),
      );
      const ids = [...new Set((await Promise.all(searches)).flat())].slice(0, limit);
      field.addCacheTags(['taxonomy_term_list', ...ids.map((id) => `taxonomy_term:${id}`)]);
      return ids;
    },
  }),
] as const;
