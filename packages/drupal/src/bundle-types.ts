import { defineExtension, type ExtensionDefinition } from 'drupelet';
import { type Entity, Model } from 'drupelet/content';
import { type DefinitionNode, isInterfaceType, isTypeDefinitionNode, Kind, print } from 'graphql';

export interface BundleTypesOptions {
  readonly schema: string;
  readonly entityType: string;
  /** The GraphQL interface of the entity type, such as `NodeInterface`. */
  readonly interface: string;
}

const RESERVED = /^(\d|$|(Query|Mutation|Subscription|String|Int|Float|Boolean|ID)$)/;

/** `landing_page` is `LandingPage`, or, where that is reserved or means something else, `NodeLandingPage`. */
export function typeNamesOf(
  entityType: string,
  bundles: Iterable<string>,
  isTaken: (name: string) => boolean,
): Map<string, string> {
  const pascal = (id: string): string =>
    id.replace(/(?:^|[^a-z\d]+)([a-z\d]?)/gi, (_all, first: string) => first.toUpperCase());
  const names = new Map<string, string>();
  for (const bundle of bundles) {
    let name = pascal(bundle);
    while (RESERVED.test(name) || isTaken(name) || [...names.values()].includes(name))
      name = pascal(entityType) + name;
    names.set(bundle, name);
  }
  return names;
}

/**
 * A schema extension that resolves an interface by bundle, and defines the type of each bundle that the schema
 * lacks, with the interface's fields. So a bundle that is new in Drupal is served before anyone writes its SDL.
 *
 * @example
 * bundleTypes({ schema: 'site', entityType: 'node', interface: 'NodeInterface' });
 */
export function bundleTypes({
  schema,
  entityType,
  interface: name,
}: BundleTypesOptions): ExtensionDefinition {
  const namesIn = (model: Model, definitions: readonly DefinitionNode[]): Map<string, string> => {
    const implementers = new Set(
      definitions.flatMap((node) =>
        'interfaces' in node && node.interfaces?.some((one) => one.name.value === name)
          ? node.name.value
          : [],
      ),
    );
    const defined = definedNames(definitions);
    return typeNamesOf(
      entityType,
      model.type(entityType).bundles.keys(),
      (type) => defined.has(type) && !implementers.has(type),
    );
  };

  return defineExtension({
    id: `${schema}_${entityType}_bundles`,
    schema,
    base({ app, document: { definitions } }) {
      const parts = definitions.flatMap((node) =>
        (node.kind === Kind.INTERFACE_TYPE_DEFINITION || node.kind === Kind.INTERFACE_TYPE_EXTENSION) &&
        node.name.value === name
          ? node
          : [],
      );
      if (parts.length === 0) return '';
      const interfaces = [
        name,
        ...parts.flatMap((part) => part.interfaces ?? []).map((one) => one.name.value),
      ];
      const fields = parts.flatMap((part) => part.fields ?? []).map((field) => print(field));
      const defined = definedNames(definitions);
      return [...namesIn(app.get(Model), definitions).values()]
        .filter((type) => !defined.has(type))
        .map((type) => `type ${type} implements ${interfaces.join(' & ')} {\n${fields.join('\n')}\n}\n`)
        .join('\n');
    },
    registerResolvers(registry, _builder, { app, document, schema: built }) {
      if (registry.getTypeResolver(name) || !isInterfaceType(built.getType(name))) return;
      const names = namesIn(app.get(Model), document.definitions);
      registry.addTypeResolver<Entity>(name, ({ bundle }) => names.get(bundle));
    },
  });
}

function definedNames(definitions: readonly DefinitionNode[]): Set<string> {
  return new Set(definitions.filter(isTypeDefinitionNode).map((node) => node.name.value));
}
