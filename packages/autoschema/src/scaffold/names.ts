import type { EntityType, Model } from 'drupelet/content';
import { pascalCase } from '../names.js';

/** Gives out names, each once. */
export class Names {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string>) {
    this.#taken = new Set(taken);
  }

  /** The first of these that is free, or else the last with a number. */
  take(...wishes: string[]): string {
    let name = wishes.find((wish) => !this.#taken.has(wish));
    for (let number = 2; name === undefined || this.#taken.has(name); number++)
      name = `${wishes.at(-1)}${number}`;
    this.#taken.add(name);
    return name;
  }
}

export interface NamedType {
  readonly definition: EntityType;
  readonly name: string;
  /** The name of each bundle's type. */
  readonly bundles: ReadonlyMap<string, string>;
}

/** Names the entity types worth a schema. Where two bundles want one name, a node's wins: `Image`, `MediaImage`. */
export function nameTypes(model: Model, names: Names): Map<string, NamedType> {
  const types = [...model.entityTypes.values()]
    .filter(({ configTag, bundles, permissions, links }) => {
      const isInternal = permissions.view === false && !links.canonical;
      return !configTag && !isInternal && bundles.size > 0;
    })
    .map((definition) => ({
      definition,
      name: names.take(pascalCase(definition.id), pascalCase(definition.id, 'entity')),
    }));
  return new Map(
    types.map(({ definition, name }) => {
      const nameOf = (bundle: string): string =>
        definition.keys.bundle ? names.take(pascalCase(bundle), pascalCase(name, bundle)) : name;
      const bundles = new Map([...definition.bundles.keys()].map((bundle) => [bundle, nameOf(bundle)]));
      return [definition.id, { definition, name, bundles }];
    }),
  );
}
