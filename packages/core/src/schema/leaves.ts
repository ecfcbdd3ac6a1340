import {
  getNamedType,
  type GraphQLArgument,
  GraphQLError,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLScalarType,
  type GraphQLSchema,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
  isScalarType,
  isSpecifiedScalarType,
  print,
  valueFromAST,
  valueFromASTUntyped,
} from 'graphql';
import { didYouMean, type Problems } from '../problems.js';
import type { Registration, ResolverRegistry, ScalarBehaviour } from '../resolvers/registry.js';
import { describeSdlError } from './sdl.js';

export function registeredIn({ origin }: Registration<unknown>): string {
  return origin ? ` Registered in ${origin}.` : '';
}

export function typeNames(schema: GraphQLSchema, test: (type: GraphQLNamedType) => boolean): string[] {
  return Object.values(schema.getTypeMap())
    .filter((type) => test(type) && !type.name.startsWith('__'))
    .map((type) => type.name);
}

/** Gives scalars and enums their registered behaviour. */
export function attachLeaves(schema: GraphQLSchema, registry: ResolverRegistry, problems: Problems): void {
  const scalars = typeNames(schema, (type) => isScalarType(type) && !isSpecifiedScalarType(type));
  for (const [name, entry] of registry.scalars) {
    if (scalars.includes(name)) attachScalar(schema.getType(name) as GraphQLScalarType, entry.value);
    else
      problems.add(
        `The schema has no custom scalar "${name}".${didYouMean(name, scalars)}${registeredIn(entry)}`,
      );
  }

  const enums = typeNames(schema, isEnumType);
  for (const [name, entry] of registry.enums) {
    const type = schema.getType(name);
    if (!isEnumType(type) || !enums.includes(name)) {
      problems.add(`The schema has no enum "${name}".${didYouMean(name, enums)}${registeredIn(entry)}`);
      continue;
    }
    for (const [key, value] of Object.entries(entry.value)) {
      const member = type.getValue(key);
      const spellings = type.getValues().map((other) => other.name);
      if (member) member.value = value;
      else
        problems.add(
          `Enum "${name}" has no value "${key}".${didYouMean(key, spellings)}${registeredIn(entry)}`,
        );
    }
  }
  reparseDefaults(schema, problems);
}

function attachScalar(
  type: GraphQLScalarType,
  { serialize, parseValue, parseLiteral }: ScalarBehaviour,
): void {
  type.serialize = serialize ?? type.serialize;
  type.parseValue = parseValue ?? type.parseValue;
  type.parseLiteral =
    parseLiteral ?? ((node, variables) => type.parseValue(valueFromASTUntyped(node, variables)));
}

/** Default values were parsed before their scalars and enums could have a say. */
function reparseDefaults(schema: GraphQLSchema, problems: Problems): void {
  const done = new Set<GraphQLArgument | GraphQLInputField>();
  const reparse = (input: GraphQLArgument | GraphQLInputField): void => {
    const node = input.astNode?.defaultValue;
    if (!node || done.has(input)) return;
    done.add(input);
    const named = getNamedType(input.type);
    if (isInputObjectType(named)) Object.values(named.getFields()).forEach(reparse);
    input.defaultValue = valueFromAST(node, input.type);
    if (input.defaultValue !== undefined) return;
    const message = `The default ${print(node)} of "${input.name}" is no ${String(input.type)}.`;
    problems.add(describeSdlError(new GraphQLError(message, { nodes: node })));
  };
  for (const type of Object.values(schema.getTypeMap())) {
    if (isInputObjectType(type)) Object.values(type.getFields()).forEach(reparse);
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    for (const field of Object.values(type.getFields())) field.args.forEach(reparse);
  }
  for (const directive of schema.getDirectives()) directive.args.forEach(reparse);
}
