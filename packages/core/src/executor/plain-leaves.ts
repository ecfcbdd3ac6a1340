import {
  GraphQLBoolean,
  GraphQLFloat,
  GraphQLID,
  GraphQLInt,
  type GraphQLLeafType,
  GraphQLString,
} from 'graphql';
import { type Column, toError } from '../runtime/column.js';
import type { Place } from './place.js';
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

/** The parents whose property needs more than copying, and what it holds. */
export interface Leftovers {
  readonly parents: Place[];
  readonly properties: Column;
}

/** Most of any answer is properties that hold just what their field promises. This copies those in one pass. */
export function copyLeaves(field: FieldPlan, parents: readonly Place[]): Leftovers | undefined {
  const { key, primitive } = field;
  let leftovers: Leftovers | undefined;
  for (let row = 0; row < parents.length; row++) {
    const parent = parents[row]!;
    const value = propertyOf(parent, field);
    if (isReady(value, primitive)) {
      parent.result[key] = value;
    } else {
      leftovers ??= { parents: [], properties: [] };
      leftovers.parents.push(parent);
      leftovers.properties.push(value);
    }
  }
  return leftovers;
}

/** The Error, if a getter throws. */
export function propertyOf({ value }: Place, { property }: FieldPlan): unknown {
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
