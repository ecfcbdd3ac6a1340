import { didYouMean } from 'drupelet';
import { GraphQLError } from 'graphql';
import { type EntityType, type FieldDefinition, fieldsNamed, isReference } from '../model/definitions.js';
import type { PropertyKind } from '../model/field-types.js';
import type { Model } from '../model/model.js';
import type { QueryGuard } from './types.js';

const MOST_HOPS = 5;

/** One field of a query path. If the path goes on through its reference, `next` is the rest. */
export interface PathStep {
  readonly type: EntityType;
  readonly field: FieldDefinition;
  readonly delta: number | undefined;
  readonly property: string;
  readonly kind: PropertyKind;
  readonly next: PathStep | undefined;
}

/** @throws {GraphQLError} if the path is wrong, or names a field that the guard hides. */
export function resolvePath(
  model: Model,
  start: EntityType,
  path: string,
  use: 'filter' | 'sort',
  guard?: QueryGuard,
): PathStep {
  const refuse = (advice = ''): GraphQLError =>
    new GraphQLError(`Field '${path}' is not allowed as ${use}.${advice}`);

  const resolve = (type: EntityType, [name = '', ...rest]: string[], hops: number): PathStep => {
    const definitions = fieldsNamed(type, name);
    const [field] = definitions;
    if (!field)
      throw refuse(
        ` "${type.id}" has no field "${name}".${guard ? '' : didYouMean(name, type.baseFields.keys())}`,
      );
    if (
      field.computed ||
      field.type === 'password' ||
      (guard && !definitions.every((one) => guard.mayView(one)))
    )
      throw refuse();
    const delta = /^\d{1,9}$/.test(rest[0] ?? '') ? Number(rest.shift()) : undefined;
    const [property = field.mainProperty, ...beyond] = rest;

    if (
      isReference(field) &&
      (property === 'entity' || property === `entity:${field.target}`) &&
      beyond.length > 0
    ) {
      if (hops === MOST_HOPS) throw refuse(` A path may follow ${MOST_HOPS} references.`);
      const next = resolve(model.type(field.target), beyond, hops + 1);
      return { type, field, delta, property: 'target_id', kind: field.properties.target_id!, next };
    }
    if (!Object.hasOwn(field.properties, property) || beyond.length > 0) {
      throw refuse(
        ` "${name}" has no property "${rest.join('.')}".${didYouMean(property, Object.keys(field.properties))}`,
      );
    }
    return { type, field, delta, property, kind: field.properties[property]!, next: undefined };
  };
  return resolve(start, String(path).split('.'), 0);
}

export function leafOf(step: PathStep): PathStep {
  return step.next ? leafOf(step.next) : step;
}
