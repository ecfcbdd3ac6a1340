import { didYouMean } from 'drupelet';
import { FIELD_TYPES } from 'drupelet/content';
import { GRAPHQL_NAME } from '../names.js';
import type { Plugin } from './plugin-set.js';
import type { KnownType, TypeIndex } from './type-index.js';

export interface Host {
  readonly type: KnownType;
  /** Of the plugin's field there. */
  readonly name: string;
}

/** The types that a plugin asks to be on. @throws if one cannot be. */
export function hostsOf(plugin: Plugin, types: TypeIndex): Host[] {
  const { name } = plugin.description;
  if (plugin.kind === 'mutation') return [{ type: types.root('mutation'), name }];
  const { fieldTypes = [], parents = [] } = plugin.description;
  if (parents.length + fieldTypes.length === 0) return [{ type: types.root('query'), name }];
  return [
    ...parents.flatMap((parent) => named(parent, name, types)),
    ...fieldTypes.flatMap((fieldType) => itemTypes(fieldType, types).map((type) => ({ type, name }))),
  ];
}

function named(parent: string, own: string, types: TypeIndex): Host[] {
  const marked = types.marked(parent);
  if (marked.length > 0) return marked.map((type) => ({ type, name: own }));
  const [typeName = '', name = own] = parent.startsWith('entity:') ? [parent] : parent.split(':');
  const isRoot = typeName === 'Query' || (typeName === 'Root' && !types.get('Root'));
  const type = isRoot ? types.root('query') : types.require(typeName);
  if (type.keyword !== 'type' && type.keyword !== 'interface')
    throw new Error(`its parent "${typeName}" is neither an object type nor an interface.`);
  if (!GRAPHQL_NAME.test(name)) throw new Error(`its alias "${name}" is not a GraphQL name.`);
  return [{ type, name }];
}

function itemTypes(fieldType: string, types: TypeIndex): readonly KnownType[] {
  const found = types.marked(`field_item:${fieldType}`);
  if (found.length > 0 || Object.hasOwn(FIELD_TYPES, fieldType)) return found;
  throw new Error(
    `the schema has no items of the field type "${fieldType}".${didYouMean(fieldType, Object.keys(FIELD_TYPES))}`,
  );
}
