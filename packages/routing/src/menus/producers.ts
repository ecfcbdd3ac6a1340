import { defineProducer, type ProducerDefinition } from 'drupelet';
import { type MenuElement, type MenuLink, Menus } from './menus.js';

const link = { type: 'any', description: 'From `menu_tree_link`.' } as const;
const element = { type: 'any', description: 'From `menu_links` or `menu_tree_subtree`.' } as const;

function ofLink<Id extends string>(
  id: Id,
  description: string,
  produces: string,
  key: keyof MenuLink,
): ProducerDefinition<{ link: typeof link }> & { id: Id } {
  return defineProducer({
    id,
    description,
    consumes: { link },
    produces,
    resolve: (inputs) => (inputs.link as MenuLink)[key],
  });
}

export const menuProducers = [
  defineProducer({
    id: 'menu_links',
    description:
      "The top level of a menu's tree, in the field's language: only enabled links that the user may follow.",
    consumes: { menu: { type: 'entity:menu' } },
    produces: 'MenuElement[]',
    services: { menus: Menus },
    resolve: ({ menu }, field, { menus }) =>
      menus.tree(String(menu.id), (menu.isDefaultTranslation && field.language) || menu.language, field),
  }),
  defineProducer({
    id: 'menu_tree_link',
    description: "An element's link.",
    consumes: { element },
    produces: 'MenuLink',
    resolve: (inputs) => (inputs.element as MenuElement).link,
  }),
  defineProducer({
    id: 'menu_tree_subtree',
    description: "An element's children.",
    consumes: { element },
    produces: 'MenuElement[]',
    resolve: (inputs) => (inputs.element as MenuElement).subtree,
  }),
  ofLink('menu_link_label', "A link's title.", 'string', 'title'),
  ofLink('menu_link_description', "A link's description.", 'string', 'description'),
  ofLink('menu_link_expanded', 'Whether a link is shown expanded.', 'boolean', 'expanded'),
  ofLink('menu_link_url', 'Where a link leads.', 'url', 'url'),
  defineProducer({
    id: 'menu_link_attribute',
    description: "One of a link's HTML attributes; a list is joined by spaces.",
    consumes: { link, attribute: { type: 'string' } },
    produces: 'string',
    resolve(inputs) {
      const { attributes } = inputs.link as MenuLink;
      const value = Object.hasOwn(attributes, inputs.attribute) ? attributes[inputs.attribute] : null;
      return value === null ? null : [value as string | string[]].flat().join(' ');
    },
  }),
] as const;
