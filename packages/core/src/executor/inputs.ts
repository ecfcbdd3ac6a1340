import {
  type FieldNode,
  getArgumentValues,
  getNullableType,
  type GraphQLField,
  type GraphQLScalarType,
  type GraphQLSchema,
  type GraphQLType,
  isNonNullType,
  isScalarType,
  isSpecifiedScalarType,
  Kind,
  type OperationDefinitionNode,
  typeFromAST,
  valueFromAST,
} from 'graphql';
import type { Variables } from './collect-fields.js';

/*
 * graphql-js looks up types and builds dictionaries each time it coerces variables or arguments. Here that is
 * done once for the commonest case: built-in scalars that are given and valid. All else, and so every error
 * message, is left to graphql-js.
 */

type Values = Record<string, unknown>;

/** Coerces variables; gives undefined if graphql-js must. */
export type VariableReader = (given: Variables) => Values | undefined;

export function variableReader(schema: GraphQLSchema, operation: OperationDefinitionNode): VariableReader {
  const variables: { name: string; scalar: GraphQLScalarType }[] = [];
  for (const { variable, type } of operation.variableDefinitions ?? []) {
    const scalar = builtInScalar(typeFromAST(schema, type));
    if (!scalar || variable.name.value === '__proto__') return () => undefined;
    variables.push({ name: variable.name.value, scalar });
  }
  return (given) => {
    const values: Values = {};
    try {
      for (const { name, scalar } of variables) {
        const value = givenValue(given, name);
        if (value === undefined) return undefined;
        values[name] = scalar.parseValue(value);
      }
      return values;
    } catch {
      return undefined;
    }
  };
}

/** Gives a field's arguments, as a new object each time. */
export type ArgumentReader = (variables: Variables) => Values;

export function argumentReader(field: GraphQLField<unknown, unknown>, node: FieldNode): ArgumentReader {
  const general: ArgumentReader = (variables) => getArgumentValues(field, node, variables);
  const sources: { name: string; variable: string | undefined; constant: unknown }[] = [];
  for (const { name, type, defaultValue } of field.args) {
    const value = node.arguments?.findLast((argument) => argument.name.value === name)?.value;
    if (!value && defaultValue === undefined && !isNonNullType(type)) continue;
    const variable = value?.kind === Kind.VARIABLE ? value.name.value : undefined;
    const constant = value ? builtInScalar(type) && valueFromAST(value, type) : defaultValue;
    if (variable === undefined && constant === undefined) return general;
    sources.push({ name, variable, constant });
  }
  return (variables) => {
    const values: Values = {};
    for (const { name, variable, constant } of sources) {
      const value = variable === undefined ? constant : givenValue(variables, variable);
      if (value === undefined) return general(variables);
      values[name] = value;
    }
    return values;
  };
}

function builtInScalar(type: GraphQLType | undefined): GraphQLScalarType | undefined {
  const nullable = getNullableType(type);
  return isScalarType(nullable) && isSpecifiedScalarType(nullable) ? nullable : undefined;
}

/** Undefined if it is missing or null. */
function givenValue(variables: Variables, name: string): unknown {
  return Object.hasOwn(variables, name) ? (variables[name] ?? undefined) : undefined;
}
