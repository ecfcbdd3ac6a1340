import { andThen, defineProducer, Logger } from 'drupelet';
import { Access, EntityLoader, Model } from 'drupelet/content';
import { type MenuElement, type MenuLink, Menus, Router, Url } from 'drupelet/routing';
import { asEntity, entity, isNeutral, services } from './inputs.js';

/** Children come before their parents, and later branches first, as front ends have always had them. */
function flatten(tree: readonly MenuElement[], levels: number): MenuLink[] {
  const kept = levels > 0 ? tree.filter(({ link }) => link.isTranslated) : [];
  return [
    ...kept.toReversed().flatMap(({ subtree }) => flatten(subtree, levels - 1)),
    ...kept.map(({ link }) => link),
  ];
}

/** A static site writes each path to disk, where these characters and segments do harm. */
function plainPath(decoded: string): string {
  const segments = decoded.replace(/[%?#\\"]/g, '').split('/');
  return segments.filter((segment) => !/^\.+$/.test(segment)).join('/') || '/';
}

export const routingProducers = [
  defineProducer({
    id: 'directive_url_entity',
    description:
      "The entity of a URL, in the URL's language; null if it lacks that translation or is denied.",
    consumes: { url: { type: 'any' }, operation: { type: 'string', default: 'view' } },
    produces: 'entity',
    services,
    async resolve({ url, operation }, field, { site }) {
      if (!(url instanceof Url) || !url.route?.entityType) return null;
      const language = url.language ?? site.get(Model).defaultLanguage;
      const found = await site.get(EntityLoader).load(field, url.route.entityType, url.route.id!);
      const translation = found && (isNeutral(found) ? found : found.translation(language));
      if (!translation || !(await site.get(Access).allows(translation, operation, field))) return null;
      field.setContextLanguage(language);
      return translation;
    },
  }),

  defineProducer({
    id: 'directive_entity_path',
    description:
      'An entity\'s path, decoded, without `% ? # \\ "` and segments of dots. Null if its type has no pages.',
    consumes: { entity },
    produces: 'string',
    services,
    resolve(inputs, field, { site }) {
      const found = asEntity(inputs.entity, 'directive_entity_path');
      if (!found.definition.links.canonical) return null;
      return andThen(site.get(Router).pathOf(found, field), (encoded) => {
        const path = decodeURIComponent(encoded);
        const plain = plainPath(path);
        if (plain !== path)
          site.get(Logger).warn({ path, served: plain }, 'A path has characters that were left out');
        return plain;
      });
    },
  }),

  defineProducer({
    id: 'menu_items',
    description:
      "A menu's links as a flat list, in the field's language. A link that lacks that translation is left out with its children.",
    consumes: {
      menu: { type: 'any', description: 'A menu entity.' },
      max_level: { type: 'integer', default: 0, description: '0 keeps all levels.' },
    },
    produces: 'MenuLink[]',
    services,
    async resolve(inputs, field, { site }) {
      const menu = asEntity(inputs.menu, 'menu_items', 'menu');
      const language = (menu.isDefaultTranslation && field.language) || menu.language;
      const tree = await site.get(Menus).tree(String(menu.id), language, field);
      return flatten(tree, inputs.max_level > 0 ? inputs.max_level : Infinity);
    },
  }),
] as const;
