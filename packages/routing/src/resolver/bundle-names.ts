import { ConfigurationError, didYouMean } from 'drupelet';
import type { Bundle, EntityType, Model } from 'drupelet/content';

export interface NamedBundle {
  readonly entityType: EntityType;
  readonly bundle: Bundle;
}

function allBundles(model: Model): NamedBundle[] {
  return [...model.entityTypes.values()]
    .filter(({ configTag }) => !configTag)
    .flatMap((entityType) => [...entityType.bundles.values()].map((bundle) => ({ entityType, bundle })));
}

const fullName = ({ entityType, bundle }: NamedBundle): string => `${entityType.id}:${bundle.id}`;

/** The bundles that `article` or `node:article` can mean. Those that have pages hide those that have none. */
export function bundlesNamed(name: string, model: Model): NamedBundle[] {
  const found = allBundles(model).filter((one) => one.bundle.id === name || fullName(one) === name);
  const withPages = found.filter(({ entityType }) => entityType.links.canonical);
  return withPages.length > 0 ? withPages : found;
}

export function describeAmbiguity(name: string, found: readonly NamedBundle[]): string {
  return `"${name}" is a bundle of several entity types. Write ${found.map((one) => `"${fullName(one)}"`).join(' or ')}.`;
}

/** The one bundle that a setting names. */
export function configuredBundle(name: string, model: Model, place: string): NamedBundle {
  const found = bundlesNamed(name, model);
  if (found.length === 1) return found[0]!;
  if (found.length > 1) throw new ConfigurationError(`${place}: ${describeAmbiguity(name, found)}`);
  const known = new Set(allBundles(model).map(({ bundle }) => bundle.id));
  throw new ConfigurationError(`${place}: there is no bundle "${name}".${didYouMean(name, known)}`);
}
