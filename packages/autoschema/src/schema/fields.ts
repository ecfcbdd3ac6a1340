import type { Resolver } from 'drupelet';
import { type FieldDefinition, isReference } from 'drupelet/content';
import type { ExposedFields } from '../exposure.js';
import { camelCase, pascalCase } from '../names.js';
import { useHostLanguage } from '../producers/entities.js';
import { scalarOf } from '../sdl.js';
import { builder, type Derivation, orEmpty, parent } from './derivation.js';
import { computedProperties, storedProperties } from './items.js';
import { field, type FieldOutline } from './outline.js';
import { referenceQuery } from './queries.js';

/** The type that fields are added to. */
export interface Host {
  readonly name: string;
  /** Such as `node.article`. */
  readonly path: string;
  /** The names that its interfaces use. */
  readonly reserved: ReadonlySet<string>;
}

/** The GraphQL fields for fields of the model. Adds the types of their items. */
export function entityFields(derivation: Derivation, host: Host, fields: ExposedFields): FieldOutline[] {
  return [...fields.values()].flatMap(({ definition, name: wanted, isRenamed }) => {
    // A comment's `entity_id` becomes `entityIdOfComment`, as in 3.x.
    const name = !isRenamed && host.reserved.has(wanted) ? `${wanted}Of${host.name}` : wanted;
    const source = `the field "${host.path}.${definition.name}"`;
    const properties = [...storedProperties(definition), ...computedProperties(derivation, definition)];
    const isBare = properties.length === 1 && definition.target === undefined;
    const type = isBare
      ? scalarOf(definition, definition.mainProperty)
      : derivation.outline.add({
          name: pascalCase('field', host.name, wanted),
          dataType: `field_item:${definition.type}`,
          source,
          fields: properties.map((property) => ({ ...property, source: `a property of ${source}` })),
        }).name;
    const own = {
      ...field(name, definition.cardinality === 1 ? type : `[${type}]`, read(definition, isBare)),
      description: definition.description,
      source,
    };
    if (!isReference(definition) || !derivation.exposure.types.has(definition.target)) return own;
    return [own, { ...referenceQuery(derivation, camelCase('query', name), definition), source }];
  });
}

function read({ name, type, cardinality, mainProperty }: FieldDefinition, isBare: boolean): Resolver {
  const items = builder.fromPath(cardinality === 1 ? `${name}.0${isBare ? `.${mainProperty}` : ''}` : name);
  // An item does not know its entity, and a link is spelled in that entity's language.
  const value =
    type === 'link'
      ? builder.compose(builder.tap(builder.produce(useHostLanguage, { entity: parent })), items)
      : items;
  if (cardinality === 1) return value;
  return orEmpty(isBare ? builder.compose(value, builder.map(builder.fromPath(mainProperty))) : value);
}
