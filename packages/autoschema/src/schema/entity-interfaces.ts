import type { Resolver, TypeResolver } from 'drupelet';
import type { Entity, EntityType } from 'drupelet/content';
import type { ExposedType } from '../exposure.js';
import { builder, type Derivation, inLanguage, LANGUAGE, orEmpty, parent } from './derivation.js';
import { field, type FieldOutline, type TypeOutline } from './outline.js';
import { exclusiveQuery, revisionsQuery } from './queries.js';

export interface Inheritance {
  readonly interfaces: readonly TypeOutline[];
  /** The fields of `Entity` that this type resolves in a way of its own, or adds. */
  readonly refinements: readonly FieldOutline[];
}

const entity = { entity: parent };
const nothing = builder.fromValue(null);

/** The fields of `Entity` that show a stored field, and so are null where that is hidden. */
function storedAs({ keys }: EntityType): Record<string, string | undefined> {
  return {
    entityId: keys.id,
    entityUuid: 'uuid',
    entityBundle: keys.bundle,
    entityLabel: keys.label,
    entityLanguage: 'langcode',
    entityCreated: 'created',
    entityChanged: 'changed',
  };
}

/** Adds `Entity` and its kin. Gives a function that tells what an entity type has of them. */
export function addEntityInterfaces(
  derivation: Derivation,
  resolveType: TypeResolver<Entity>,
): (type: ExposedType) => Inheritance {
  const { outline, exposure } = derivation;
  const common = outline.add({
    name: 'Entity',
    dataType: 'entity',
    resolveType,
    fields: commonFields(derivation),
  });
  const add = (name: string, only: FieldOutline): TypeOutline =>
    outline.add({ name, resolveType, fields: [only] });
  const user = exposure.types.get('user');
  const ownable = user && add('EntityOwnable', field('entityOwner', user.name, of('entity_owner')));
  const publishable = add('EntityPublishable', field('entityPublished', 'Boolean', of('entity_published')));
  const describable = add(
    'EntityDescribable',
    field('entityDescription', 'String', of('entity_description')),
  );
  const revisionable = add('EntityRevisionable', revisionsQuery(derivation));

  return ({ definition, baseFields, bundles }) => {
    const { id, keys, links } = definition;
    const shows = (name: string | undefined): boolean =>
      name !== undefined &&
      (baseFields.has(name) ||
        (!definition.baseFields.has(name) &&
          [...bundles.values()].every((one) => one.fields.has(name) || !one.definition.fields.has(name))));
    const stored = storedAs(definition);
    const isNull = ({ name }: FieldOutline): boolean =>
      name === 'entityUrl' ? !links.canonical : stored[name] !== undefined && !shows(stored[name]);
    const fileUrl = id === 'file' && shows('uri') ? [field('url', 'String', of('image_url'))] : [];
    return {
      interfaces: [
        common,
        shows(keys.owner) && ownable,
        shows(keys.published) && id !== 'user' && publishable,
        shows(keys.description) && describable,
        definition.revisionable && revisionable,
      ].filter((one) => typeof one === 'object'),
      refinements: [
        ...common.fields.filter(isNull).map((one) => ({ ...one, resolver: nothing })),
        ...fileUrl,
      ],
    };
  };
}

function of(
  producer:
    | `entity_${'id' | 'uuid' | 'type_id' | 'bundle' | 'label' | 'language' | 'url' | 'translations'}`
    | `entity_${'owner' | 'published' | 'description'}`
    | 'image_url',
): Resolver {
  return builder.produce(producer, entity);
}

function commonFields(derivation: Derivation): FieldOutline[] {
  const format = { ...entity, format: builder.fromArgument('format') };
  const access = builder.produce('entity_access', {
    ...entity,
    operation: builder.fromArgument('operation'),
  });
  const translation = builder.produce('entity_translation', {
    ...entity,
    language: builder.fromArgument('language'),
  });
  return [
    field('entityId', 'String', of('entity_id')),
    field('entityUuid', 'String', of('entity_uuid')),
    field('entityType', 'String', of('entity_type_id')),
    field('entityBundle', 'String', of('entity_bundle')),
    field('entityLabel', 'String', of('entity_label')),
    field('entityLanguage', 'Language', of('entity_language')),
    field('entityCreated', 'String', builder.produce('entity_created', format), 'format: String'),
    field('entityChanged', 'String', builder.produce('entity_changed', format), 'format: String'),
    ...(derivation.hasRouting ? [field('entityUrl', 'Url', of('entity_url'))] : []),
    field('entityAccess', 'Boolean', access, 'operation: String!'),
    field('entityTranslation', 'Entity', inLanguage(translation), `${LANGUAGE}!`),
    field('entityTranslations', '[Entity]', orEmpty(of('entity_translations'))),
    exclusiveQuery(derivation),
  ];
}
