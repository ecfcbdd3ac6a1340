import type { Model, ModelSettings } from 'drupelet/content';
import { at, text, texts, truthy } from '../php/values.js';
import { readRoutes } from '../site/routes.js';
import type { Site } from '../site/site.js';
import { entityTypesOf } from './entity-types.js';
import { imageStylesOf } from './image-styles.js';
import { languagesOf } from './languages.js';
import { layoutLibraryOf, layoutRegionsOf } from './layouts.js';
import { menusOf, readMenuTree } from './menus.js';
import { pagesOf } from './pages.js';
import { textFormatsOf } from './text-formats.js';

/**
 * Describes a Drupal site as a content model.
 *
 * @param stock A model with nothing of a site's in it.
 * @param earlier What the last import made.
 */
export async function modelOf(
  site: Site,
  stock: Model,
  earlier: ModelSettings | undefined,
): Promise<ModelSettings> {
  const entityTypes = await entityTypesOf(site, stock);
  const entityPaths = [...stock.entityTypes.values(), ...Object.values(entityTypes)].flatMap(
    ({ links = {} }) => Object.values(links),
  );
  const [tree, routes] = [await readMenuTree(site), await readRoutes(site.source)];
  const model: ModelSettings = {
    site: detailsOf(site),
    languages: languagesOf(site),
    roles: rolesOf(site),
    entityTypes,
    textFormats: textFormatsOf(site),
    imageStyles: imageStylesOf(site),
    menus: await menusOf(site, tree, routes),
    pages: await pagesOf(site, tree, routes, entityPaths),
    layoutLibrary: layoutLibraryOf(site),
  };
  return { ...model, layoutRegions: await layoutRegionsOf(site, model, earlier?.layoutRegions) };
}

function detailsOf({ config }: Site): ModelSettings['site'] {
  const { name, slogan, mail, page } = config.get('system.site');
  return {
    name: text(name),
    slogan: text(slogan),
    mail: text(mail),
    timeZone: text(at(config.get('system.date'), 'timezone', 'default')),
    frontPage: text(at(page, 'front')),
  };
}

function rolesOf({ config }: Site): ModelSettings['roles'] {
  return Object.fromEntries(
    config
      .below('user.role')
      .map(([id, role]) => [id, truthy(role.is_admin) ? ['*'] : texts(role.permissions)]),
  );
}
