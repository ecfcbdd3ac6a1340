import { type FieldDefinition, isReference } from 'drupelet/content';
import { camelCase } from '../names.js';
import { linkUrl } from '../producers/urls.js';
import { scalarOf } from '../sdl.js';
import { builder, type Derivation, ifExposed } from './derivation.js';
import { field, type FieldOutline } from './outline.js';

export function storedProperties(definition: FieldDefinition): FieldOutline[] {
  return Object.keys(definition.properties).map((name) => property(name, scalarOf(definition, name)));
}

/** What Drupal works out from the stored properties of an item. */
export function computedProperties(derivation: Derivation, definition: FieldDefinition): FieldOutline[] {
  const { type, properties } = definition;
  if (isReference(definition)) return targetProperties(derivation, definition);
  if (type.startsWith('text')) {
    const names = 'summary' in properties ? ['processed', 'summary_processed'] : ['processed'];
    return names.map((name) => property(name, 'String'));
  }
  switch (type) {
    case 'file_uri':
      return [field('url', 'String', builder.fromPath('url'))];
    case 'link': {
      const url = builder.produce(linkUrl, { uri: builder.fromPath('uri') });
      return derivation.hasRouting ? [field('url', 'Url', url)] : [];
    }
    case 'language': {
      const language = (code: string): unknown => derivation.exposure.model.language(code);
      return [
        field('language', 'Language', builder.compose(builder.fromPath('value'), builder.callback(language))),
      ];
    }
    case 'datetime':
      return [date('date', 'value')];
    case 'daterange':
      return [date('startDate', 'value'), date('endDate', 'end_value')];
    default:
      return [];
  }
}

function targetProperties(
  derivation: Derivation,
  { type, target }: FieldDefinition & { target: string },
): FieldOutline[] {
  const { types, model } = derivation.exposure;
  const exposed = types.get(target);
  if (!exposed) return [];
  const entity = ifExposed(derivation, builder.fromPath('entity'));
  const properties = [field('entity', exposed.name, entity)];
  if (type !== 'image' || !exposed.baseFields.has('uri')) return properties;
  properties.push(field('url', 'String', builder.produce('image_url', { entity })));
  if (Object.keys(model.settings.imageStyles ?? {}).length === 0) return properties;
  const derivative = builder.produce('image_derivative', { entity, style: builder.fromArgument('style') });
  return [...properties, field('derivative', 'ImageResource', derivative, 'style: ImageStyleId!')];
}

function property(stored: string, type: string): FieldOutline {
  return field(camelCase(stored), type, builder.fromPath(stored));
}

/** Drupal stores dates in UTC, with or without a time. It takes a day to be at noon. */
function date(name: string, stored: string): FieldOutline {
  const spell = (value: string): string => `${value.slice(0, 10)} ${value.slice(11, 19) || '12:00:00'} UTC`;
  return field(name, 'String', builder.compose(builder.fromPath(stored), builder.callback(spell)));
}
