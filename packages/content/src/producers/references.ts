import { andThen, App, defineProducer, type ProducerDefinition } from 'drupelet';
import { Access } from '../access/access.js';
import { Fields } from '../entities/fields.js';
import { accessInputs, bundles, entity, language, passing, viewerFor } from './inputs.js';

const services = { fields: Fields, access: Access, app: App };
const consumes = {
  entity,
  field: { type: 'string' },
  language: {
    ...language,
    description: "By default, the host's. A target without that translation is kept in its original.",
  },
  bundle: bundles,
  ...accessInputs,
} as const;

/** @param pinnedType The field type whose revisions it follows; without one, it takes any reference. */
function references<Id extends string>(
  id: Id,
  description: string,
  pinnedType?: string,
): ProducerDefinition<typeof consumes, typeof services> & { id: Id } {
  return defineProducer({
    id,
    description,
    consumes,
    produces: 'entity[]',
    services,
    resolve(inputs, field, using) {
      const { entity: host, field: name, language, bundle } = inputs;
      const { fields, access, app } = using;
      if (pinnedType && host.fields.get(name)?.type !== pinnedType) return [];
      if (language) field.addCacheContexts([`static:language:${language}`]);
      const viewer = inputs.access ? viewerFor(inputs.access_user, field, app) : undefined;
      const readable = andThen(!viewer || access.allows(host, 'view', field, viewer), (allowed) =>
        allowed ? fields.items(host, name, field, viewer) : null,
      );
      return andThen(readable, (items) => {
        const wanted = pinnedType
          ? [
              ...new Map(
                items?.map((item) => [`${String(item.target_id)}:${String(item.target_revision_id)}`, item]),
              ).values(),
            ]
          : items;
        return andThen(fields.targets(host, name, wanted ?? [], field, { language }), (targets) =>
          passing(
            bundle ? targets.filter((target) => target && bundle.includes(target.bundle)) : targets,
            inputs,
            field,
            using,
          ),
        );
      });
    },
  });
}

export const referenceProducers = [
  references(
    'entity_reference',
    'The entities that a field refers to, in its order, without missing and denied ones.',
  ),
  references(
    'entity_reference_revisions',
    'The revisions that a field of this type names, such as paragraphs.',
    'entity_reference_revisions',
  ),
  references(
    'entity_reference_layout_revisions',
    'The same for a field of type `entity_reference_layout_revisioned`.',
    'entity_reference_layout_revisioned',
  ),
] as const;
