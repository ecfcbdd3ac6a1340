import { type FieldDefinition, isReference } from 'drupelet/content';
import { GraphQLError } from 'graphql';
import type { ExposedType, Exposure } from '../exposure.js';
import type { Allow } from './arguments.js';

/** More than `Queries` follows, so that its own message tells the limit. */
const MOST_HOPS = 10;

/**
 * Holds the paths of a query to what the schema shows, since a filter or an order can tell a value without
 * reading it. What the user may view is for `Queries` to judge.
 *
 * @param bundles Those that the query looks at.
 */
export function allowExposed(exposure: Exposure, type: ExposedType, bundles: readonly string[]): Allow {
  return (path, use) => {
    if (isExposed(exposure, type, bundles, path.split('.'))) return path;
    // A hidden field is refused in the same words as one that does not exist.
    throw new GraphQLError(`Field '${path}' is not allowed as ${use}.`);
  };
}

function isExposed(
  exposure: Exposure,
  type: ExposedType,
  bundles: readonly string[],
  [name = '', ...rest]: readonly string[],
  hops = 0,
): boolean {
  const definitions: FieldDefinition[] = [];
  for (const id of bundles) {
    const definition = type.definition.bundles.get(id)?.fields.get(name);
    const bundle = type.bundles.get(id);
    if (!definition) continue;
    if (!bundle || !(bundle.fields.has(name) || type.baseFields.has(name))) return false;
    definitions.push(definition);
  }
  if (definitions.length === 0) return false;
  const [property, ...beyond] = /^\d+$/.test(rest[0] ?? '') ? rest.slice(1) : rest;
  if (property === undefined || beyond.length === 0) return true;

  // One statement joins one target type, so a name that refers to several cannot be followed.
  const targets = new Set(
    [...type.definition.bundles.values()].flatMap(({ fields }) => fields.get(name)?.target ?? []),
  );
  const target = exposure.types.get(definitions[0]!.target ?? '');
  if (!target || targets.size > 1 || !definitions.every(isReference) || hops === MOST_HOPS) return false;
  const reached = definitions.flatMap(({ targetBundles }) =>
    targetBundles?.length && target.definition.keys.bundle
      ? targetBundles
      : [...target.definition.bundles.keys()],
  );
  return isExposed(exposure, target, [...new Set(reached)], beyond, hops + 1);
}
