import { builder, type Derivation, inLanguage, LANGUAGE, parent } from './derivation.js';
import { field, type FieldOutline } from './outline.js';

/** Adds the menu types. Gives their root field. */
export function addMenus({ outline }: Derivation): FieldOutline[] {
  const link = builder.produce('menu_tree_link', { element: parent });
  const attribute = builder.produce('menu_link_attribute', { link, attribute: builder.fromArgument('key') });
  outline.add({
    name: 'Menu',
    fields: [
      field('name', 'String', builder.produce('entity_label', { entity: parent })),
      field('description', 'String', builder.produce('entity_description', { entity: parent })),
      field('links', '[MenuLink]', builder.produce('menu_links', { menu: parent })),
    ],
  });
  outline.add({
    name: 'MenuLink',
    fields: [
      field('label', 'String', builder.produce('menu_link_label', { link })),
      field('description', 'String', builder.produce('menu_link_description', { link })),
      field('expanded', 'Boolean', builder.produce('menu_link_expanded', { link })),
      field('attribute', 'String', attribute, 'key: String!'),
      field('url', 'Url', builder.produce('menu_link_url', { link })),
      field('links', '[MenuLink]', builder.produce('menu_tree_subtree', { element: parent })),
    ],
  });
  const load = builder.produce('entity_load', {
    type: builder.fromValue('menu'),
    id: builder.fromArgument('name'),
  });
  return [field('menuByName', 'Menu', inLanguage(load), `name: String!, ${LANGUAGE}`)];
}
