import type { EntityType, FieldDefinition, Model } from 'drupelet/content';
import { camelCase } from '../names.js';
import { dataType, quote } from '../sdl.js';
import { FieldLines } from './field-lines.js';
import { block, inherited, type Line, line } from './lines.js';
import { type NamedType, Names, nameTypes } from './names.js';
import { ENTITY_FIELDS, moduleFile, schemaFile, TYPE_NAMES } from './templates.js';

/** What Drupal keeps for its own use. */
const BOOKKEEPING = /^(content_translation_|revision_)/;
const IN_LANGUAGE = '@lang(code: "$language")';

interface Writing {
  readonly fields: FieldLines;
  readonly rootNames: Names;
  readonly hasRouting: boolean;
  /** The name of the type of users. */
  readonly user: string | undefined;
}

/** The files of a module that serves a model, by their paths in its folder. */
export function scaffoldFiles(model: Model, id: string, hasRouting: boolean): Map<string, string> {
  const typeNames = new Names(TYPE_NAMES);
  const types = nameTypes(model, typeNames);
  const writing = {
    fields: new FieldLines(types, typeNames),
    rootNames: new Names(['route', 'menu']),
    hasRouting,
    user: types.get('user')?.name,
  };
  const entityFiles = [...types.values()].flatMap((type) => filesOf(type, writing));
  return new Map([
    ['index.mjs', moduleFile(id, hasRouting)],
    ['graphql/schema.graphqls', schemaFile(hasRouting)],
    ...entityFiles.map(([name, sdl]) => [`graphql/entities/${name}.graphqls`, sdl] as const),
    ...[...writing.fields.itemTypes].map(({ name, sdl }) => [`graphql/items/${name}.graphqls`, sdl] as const),
  ]);
}

function filesOf(type: NamedType, writing: Writing): (readonly [name: string, sdl: string])[] {
  const { definition, name } = type;
  const { id, keys, label, hosted } = definition;
  const { fields, rootNames } = writing;
  const special = specialLines(definition, writing);
  const nameOf = ({ head }: Line): string => head.split(':')[0]!;
  const base = [
    ...special,
    ...fields.of(
      worthShowing(definition, definition.baseFields),
      new Names([...ENTITY_FIELDS, ...special].map(nameOf)),
    ),
  ];
  const common = ENTITY_FIELDS.map(inherited);
  const query = (lines: Line[]): string[] => (hosted ? [] : [block('extend type Query', lines)]);
  const load = line(
    `${rootNames.take(camelCase(name))}(id: ID!, language: String)`,
    name,
    `${IN_LANGUAGE} @loadEntity(type: ${quote(id)}, id: "$id")`,
  );

  const bundleFiles = [...definition.bundles.values()].map((bundle) => {
    const own = fields.of(
      worthShowing(definition, bundle.fields).filter(({ origin }) => origin === 'bundle'),
      new Names([...common, ...base].map(nameOf)),
    );
    const typeName = type.bundles.get(bundle.id)!;
    const head = [
      `type ${typeName} implements ${keys.bundle ? `${name} & ` : ''}Entity`,
      `@type(id: ${quote(`${id}:${bundle.id}`)})`,
      dataType(keys.bundle ? `entity:${id}:${bundle.id}` : `entity:${id}`),
    ].join(' ');
    const list = line(
      `${rootNames.take(camelCase(typeName, 'list'))}(offset: Int = 0, limit: Int = 10, language: String)`,
      `[${typeName}!]!`,
      `${IN_LANGUAGE} @entityList(type: ${quote(id)}${keys.bundle ? `, bundle: ${quote(bundle.id)}` : ''})`,
    );
    const lines = [...common, ...(keys.bundle ? base.map(inherited) : base), ...own];
    const parts = [
      block(head, lines, keys.bundle ? (bundle.description ?? bundle.label) : label),
      ...query(keys.bundle ? [list] : [load, list]),
    ];
    return [keys.bundle ? `${id}.${bundle.id}` : id, parts.join('\n')] as const;
  });
  if (!keys.bundle) return bundleFiles;
  const head = `interface ${name} implements Entity @entityKind ${dataType(`entity:${id}`)}`;
  return [[id, [block(head, [...common, ...base], label), ...query([load])].join('\n')], ...bundleFiles];
}

/** The fields that a producer serves better than a property does. */
function specialLines({ keys, links, bundles }: EntityType, { hasRouting, user }: Writing): Line[] {
  const hasLayouts = [...bundles.values()].some(
    ({ viewModes = {}, fields }) =>
      Object.values(viewModes).some(({ layout }) => layout) ||
      [...fields.values()].some(({ type, computed }) => type === 'layout_section' && !computed),
  );
  return [
    ...(hasRouting && links.canonical ? [line('path', 'String', '@entityUrl @urlPath')] : []),
    ...(keys.owner && user ? [line('owner', user, '@entityOwner')] : []),
    ...(hasLayouts ? [line('layout', 'Layout', '@entityLayout')] : []),
  ];
}

function worthShowing({ keys }: EntityType, fields: EntityType['baseFields']): FieldDefinition[] {
  return [...fields.values()].filter(
    ({ name, type, identity, origin, viewPermission }) =>
      !identity &&
      viewPermission !== false &&
      name !== keys.owner &&
      !['password', 'path', 'layout_section'].includes(type) &&
      (origin === 'bundle' || !BOOKKEEPING.test(name)),
  );
}
