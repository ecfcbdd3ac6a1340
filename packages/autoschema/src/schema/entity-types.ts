import type { Resolver } from 'drupelet';
import type { Entity } from 'drupelet/content';
import type { ExposedType } from '../exposure.js';
import { camelCase } from '../names.js';
import { revisionById } from '../producers/entities.js';
import { builder, type Derivation, ifExposed, inLanguage, LANGUAGE } from './derivation.js';
import { addEntityInterfaces } from './entity-interfaces.js';
import { entityFields } from './fields.js';
import { addLayoutTypes, layoutField } from './layouts.js';
import { field, type FieldOutline } from './outline.js';
import { reverseFields, rootQuery } from './queries.js';
import { renderedField } from './rendering.js';

/** Adds an interface for each entity type and an object type for each bundle. Gives their root fields. */
export function addEntityTypes(derivation: Derivation): FieldOutline[] {
  const { exposure, outline } = derivation;
  const resolveType = (entity: Entity): string | undefined => exposure.bundleOf(entity)?.name;
  const inherit = addEntityInterfaces(derivation, resolveType);
  const reverse = reverseFields(derivation);
  addLayoutTypes(derivation);

  return [...exposure.types.values()].flatMap((type) => {
    const { id, label, keys } = type.definition;
    const { interfaces, refinements } = inherit(type);
    const reserved = new Set(interfaces.flatMap(({ fields }) => fields.map(({ name }) => name)));
    const shared = {
      name: type.name,
      description: label,
      dataType: `entity:${id}`,
      source: `the entity type "${id}"`,
      interfaces,
      fields: [
        ...refinements,
        ...renderedField(derivation, type),
        ...layoutField(type),
        ...entityFields(derivation, { name: type.name, path: id, reserved }, type.baseFields),
        ...(reverse.get(id) ?? []),
      ],
    };
    const base = keys.bundle ? outline.add({ ...shared, resolveType }) : undefined;

    for (const { name, definition, fields } of type.bundles.values()) {
      const path = base ? `${id}.${definition.id}` : id;
      const own = entityFields(derivation, { name, path, reserved }, fields);
      if (!base) outline.add({ ...shared, fields: [...shared.fields, ...own] });
      else
        outline.add({
          name,
          description: definition.description ?? definition.label,
          dataType: `entity:${id}:${definition.id}`,
          source: `the bundle "${path}"`,
          interfaces: [base, ...interfaces],
          fields: own,
        });
    }
    return rootFields(derivation, type).map((root) => ({ ...root, source: shared.source }));
  });
}

function rootFields(derivation: Derivation, type: ExposedType): FieldOutline[] {
  const { id, bundles, revisionable } = type.definition;
  const isTranslatable = [...bundles.values()].some(({ translatable }) => translatable);
  const inputs = { type: builder.fromValue(id), id: builder.fromArgument('id') };
  const loader = (suffix: string, load: Resolver): FieldOutline =>
    field(
      camelCase(type.name, suffix),
      type.name,
      ifExposed(derivation, isTranslatable ? inLanguage(load) : load),
      isTranslatable ? `id: String!, ${LANGUAGE}` : 'id: String!',
    );
  return [
    loader('ById', builder.produce('entity_load', inputs)),
    ...(revisionable ? [loader('RevisionById', builder.produce(revisionById, inputs))] : []),
    rootQuery(derivation, type),
  ];
}
