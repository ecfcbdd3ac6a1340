import { ConfigurationError, didYouMean } from 'drupelet';
import type { Model } from 'drupelet/content';

export interface PageSet {
  readonly entityType: string;
  /** Undefined for all. */
  readonly bundles: readonly string[] | undefined;
}

/** Reads `node` or `node:article`. @throws {ConfigurationError} if the model has no such pages. */
export function toPageSet(
  name: string,
  model: Model,
  place: string,
  alsoKnown: readonly string[] = [],
): PageSet {
  const known = [...model.entityTypes.values()]
    .filter(({ links }) => links.canonical)
    .flatMap(({ id, bundles }) => [id, ...[...bundles.keys()].map((bundle) => `${id}:${bundle}`)]);
  if (!known.includes(name)) {
    throw new ConfigurationError(
      `${place}: "${name}" is no entity type or bundle with pages.${didYouMean(name, [...known, ...alsoKnown])}`,
    );
  }
  const [entityType, bundle] = name.split(':') as [string, string?];
  return {
    entityType,
    bundles: bundle !== undefined && model.type(entityType).keys.bundle ? [bundle] : undefined,
  };
}
