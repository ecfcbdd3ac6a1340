import {
  defaultTypeResolver,
  type GraphQLAbstractType,
  GraphQLError,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isObjectType,
} from 'graphql';
import { inspect } from 'graphql/jsutils/inspect.js';
import { andThen, type MaybePromise } from '../maybe-promise.js';
import { type Column, isFailure, settle, toError } from '../runtime/column.js';
import { visibleParameters } from '../runtime/parameters.js';
import type { Objects } from './objects.js';
import type { FieldPlan } from './plan.js';
import type { FieldRun } from './resolve-column.js';

/** The object type of each object, or the Error that it fails with. The messages are those of graphql-js. */
export function runtimeTypes(run: FieldRun, objects: Objects): MaybePromise<Column> {
  const { abstractType, objectType } = run.field;
  const types = abstractType
    ? resolveTypes(run, abstractType, objects)
    : objects.values.map(() => objectType);
  return andThen(types, (column) => settle(column.map((type, row) => confirm(run, type, objects, row))));
}

function resolveTypes(
  run: FieldRun,
  abstractType: GraphQLAbstractType,
  objects: Objects,
): MaybePromise<Column> {
  const resolveType = abstractType.resolveType ?? run.job.typeResolver ?? defaultTypeResolver;
  const needsInfo = visibleParameters(resolveType) > 2;
  const names = objects.values.map((value, row) => {
    try {
      const info = (needsInfo ? infoAt(run, objects, row) : undefined) as GraphQLResolveInfo;
      return resolveType(value, run.context, info, abstractType);
    } catch (error) {
      return toError(error);
    }
  });
  return andThen(settle(names), (settled) => {
    const known = new Map<unknown, GraphQLObjectType>();
    return settled.map((name, row) => {
      if (isFailure(name)) return name;
      const type =
        known.get(name) ?? lookUp(name, objects.values[row], abstractType, run.field, run.job.plan.schema);
      if (typeof type === 'string') return new GraphQLError(type, { nodes: run.field.nodes });
      known.set(name, type);
      return type;
    });
  });
}

/** The type of that name, or what is wrong with the name. */
function lookUp(
  name: unknown,
  value: unknown,
  abstractType: GraphQLAbstractType,
  field: FieldPlan,
  schema: GraphQLSchema,
): GraphQLObjectType | string {
  const subject = `Abstract type "${abstractType.name}"`;
  const unresolved = `${subject} must resolve to an Object type at runtime for field "${field.name}"`;
  if (name === null || name === undefined) {
    return `${unresolved}. Either the "${abstractType.name}" type should provide a "resolveType" function or each possible type should provide an "isTypeOf" function.`;
  }
  if (isObjectType(name)) {
    return 'Support for returning GraphQLObjectType from resolveType was removed in graphql-js@16.0.0 please return type name instead.';
  }
  if (typeof name !== 'string')
    return `${unresolved} with value ${inspect(value)}, received "${inspect(name)}".`;
  const type = schema.getType(name);
  if (!type) return `${subject} was resolved to a type "${name}" that does not exist inside the schema.`;
  if (!isObjectType(type)) return `${subject} was resolved to a non-object type "${name}".`;
  if (schema.isSubType(abstractType, type)) return type;
  return `Runtime Object type "${name}" is not a possible type for "${abstractType.name}".`;
}

/** Asks the type's `isTypeOf`, if it has one. */
function confirm(run: FieldRun, resolved: unknown, objects: Objects, row: number): unknown {
  if (isFailure(resolved)) return resolved;
  const type = resolved as GraphQLObjectType;
  if (!type.isTypeOf) return type;
  try {
    // A selection that cannot be collected is the error that graphql-js reports, whatever `isTypeOf` would say.
    run.job.plan.below(run.field, type);
    return andThen(type.isTypeOf(objects.values[row], run.context, infoAt(run, objects, row)), (matches) =>
      matches
        ? type
        : new GraphQLError(
            `Expected value of type "${type.name}" but got: ${inspect(objects.values[row])}.`,
            {
              nodes: run.field.nodes,
            },
          ),
    );
  } catch (error) {
    return toError(error);
  }
}

/** The `info` of the field that an object belongs to, however deep in a list it lies. */
function infoAt(run: FieldRun, objects: Objects, row: number): GraphQLResolveInfo {
  let place = objects.at(row);
  while (typeof place.key === 'number') place = place.parent!;
  return run.infoIn(place.parent!);
}
