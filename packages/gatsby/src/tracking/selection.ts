import {
  getNamedType,
  type GraphQLCompositeType,
  type GraphQLObjectType,
  type GraphQLSchema,
  isAbstractType,
  isCompositeType,
  isRequiredArgument,
} from 'graphql';

/**
 * A query for all that Gatsby stores of one item: every field that needs no argument, through nested objects,
 * up to another feed's item, of which it keeps the id, or a type that it is already inside.
 */
export function itemQuery(schema: GraphQLSchema, typeName: string, feedTypes: ReadonlySet<string>): string {
  const fieldsOf = (type: GraphQLObjectType, above: readonly string[], alias: string): string =>
    Object.values(type.getFields())
      .filter(({ args }) => !args.some(isRequiredArgument))
      .map(({ name, type: output }) => {
        const inner = getNamedType(output);
        return `${alias && `${alias}_${name}:`}${name}${isCompositeType(inner) ? `{${select(inner, above)}}` : ''}`;
      })
      .join(' ');

  const ofObject = (type: GraphQLObjectType, above: readonly string[], alias = ''): string => {
    if (feedTypes.has(type.name)) return '_id';
    return above.includes(type.name) ? '__typename' : fieldsOf(type, [...above, type.name], alias);
  };

  // The members of a union may use one field name for different types, which only aliases make valid.
  const select = (type: GraphQLCompositeType, above: readonly string[]): string => {
    if (!isAbstractType(type)) return ofObject(type, above);
    const members = schema.getPossibleTypes(type);
    return `__typename ${members.map((one, at) => `...on ${one.name}{${ofObject(one, above, `m${at}`)}}`).join(' ')}`;
  };

  const root = schema.getType(typeName) as GraphQLObjectType;
  return `query GatsbyTracking($id: String!) {item: _load${typeName}(id: $id) {${fieldsOf(root, [], '')}}}`;
}
