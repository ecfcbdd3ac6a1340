import { type GraphQLNamedType, Kind } from 'graphql';
import { defineDirective, type Directive } from '../definition.js';

const requires = ['routing'];

function ofLink(id: string, description: string, path: string): Directive {
  return defineDirective({
    id,
    description,
    arguments: {},
    requires,
    needsInput: true,
    build: (_use, builder) => builder.fromPath(path),
  });
}

/** The `max_level` of a `@menu` on the type, which limits the items of each of its fields. */
function levelsOfFeed({ astNode, extensionASTNodes }: GraphQLNamedType): number | null {
  const value = [astNode, ...extensionASTNodes]
    .flatMap((node) => node?.directives ?? [])
    .find(({ name }) => name.value === 'menu')
    ?.arguments?.find(({ name }) => name.value === 'max_level')?.value;
  return value?.kind === Kind.INT ? Number(value.value) : null;
}

export const routingDirectives = [
  defineDirective({
    id: 'route',
    description: 'The URL of a path, after any redirect; null if it is unknown, external or denied.',
    arguments: { path: 'String!' },
    requires,
    needsInput: ({ path }) => path === '$',
    build: ({ argument }, builder) => builder.produce('route_load', { path: argument('path') }),
  }),
  defineDirective({
    id: 'resolveEntityPath',
    description: "An entity's path, decoded, and without what a static site cannot have in one.",
    arguments: {},
    requires,
    needsInput: true,
    build: (_use, builder) => builder.produce('directive_entity_path', { entity: builder.fromParent() }),
  }),
  defineDirective({
    id: 'resolveMenuItems',
    description: "A menu's links as a flat list, down to `max_level`.",
    arguments: { max_level: 'Int' },
    requires,
    needsInput: true,
    givesItems: true,
    build({ args, type }, builder) {
      const limits = [args.max_level, levelsOfFeed(type)].filter(
        (limit): limit is number => (limit ?? 0) > 0,
      );
      return builder.produce('menu_items', {
        menu: builder.fromParent(),
        max_level: builder.fromValue(limits.length > 0 ? Math.min(...limits) : 0),
      });
    },
  }),
  ofLink('resolveMenuItemId', "A menu link's id.", 'id'),
  ofLink('resolveMenuItemParentId', "The id of a menu link's parent; empty at the top level.", 'parent'),
  ofLink('resolveMenuItemLabel', "A menu link's title.", 'title'),
  defineDirective({
    id: 'resolveMenuItemUrl',
    description: 'Where a menu link leads.',
    arguments: {},
    requires,
    needsInput: true,
    build: (_use, builder) => builder.produce('url_path', { url: builder.fromPath('url') }),
  }),
];
