import {
  GraphQLBoolean,
  GraphQLFloat,
  GraphQLID,
  GraphQLInt,
  type GraphQLLeafType,
  GraphQLString,
} from 'graphql';
import { type Column, isNull, toError } from '../runtime/column.js';
import type { Objects } from './objects.js';
import type { FieldPlan } from './plan.js';

/** The values that a built-in scalar serializes as they are. */
export type Primitive = 'string' | 'boolean' | 'integer' | 'float';

const PRIMITIVES = new Map<GraphQLLeafType | undefined, Primitive>([
  [GraphQLString, 'string'],
  [GraphQLID, 'string'],
  [GraphQLBoolean, 'boolean'],
  [GraphQLInt, 'integer'],
  [GraphQLFloat, 'float'],
]);

export function primitiveOf(type: GraphQLLeafType | undefined): Primitive | undefined {
  return PRIMITIVES.get(type);
}

/** The rows whose property needs more than copying, and what it holds. */
export interface Leftovers {
  readonly rows: number[];
  readonly properties: Column;
}

/** Most of any answer is properties that hold just what their field promises. This copies those in one pass. */
export function copyLeaves(field: FieldPlan, { values, results }: Objects): Leftovers | undefined {
  const { key, property, primitive, shape } = field;
  let leftovers: Leftovers | undefined;
  for (let row = 0; row < values.length; row++) {
    const value = propertyOf(values[row], property);
    if (isReady(value, primitive)) {
      results[row]![key] = value;
    } else if (isNull(value) && !shape.nonNull) {
      results[row]![key] = null;
    } else {
      leftovers ??= { rows: [], properties: [] };
      leftovers.rows.push(row);
      leftovers.properties.push(value);
    }
  }
  return leftovers;
}

/** The Error, if a getter throws. */
export function propertyOf(value: unknown, property: string): unknown {
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return null;
  try {
    return (value as Record<string, unknown>)[property];
  } catch (error) {
    return toError(error);
  }
}

function isReady(value: unknown, primitive: Primitive | undefined): boolean {
  if (typeof value === 'string') return primitive === 'string';
  if (typeof value === 'boolean') return primitive === 'boolean';
  if (typeof value !== 'number') return false;
  return primitive === 'integer' ? (value | 0) === value : primitive === 'float' && Number.isFinite(value);
}
