import type { Exposure } from '../exposure.js';
import { upperCase } from '../names.js';
import { builder, type Derivation, ifExposed } from './derivation.js';
import { addEntityTypes } from './entity-types.js';
import { addMenus } from './menus.js';
import { field, Outline } from './outline.js';
import { addQueryTypes } from './queries.js';
import { addUrls } from './urls.js';

export function deriveSchema(exposure: Exposure, hasRouting: boolean): Outline {
  const outline = new Outline();
  const derivation = { exposure, outline, hasRouting };
  addCommonTypes(derivation);
  addQueryTypes(derivation);
  const roots = [
    ...(hasRouting ? addUrls(derivation) : []),
    ...(hasRouting && exposure.hasMenus ? addMenus(derivation) : []),
    field('availableLanguages', '[Language]', builder.fromValue([...exposure.model.languages.values()])),
    ...addEntityTypes(derivation),
  ];
  outline.add({ name: 'Query', fields: roots });
  return outline;
}

function addCommonTypes(derivation: Derivation): void {
  const { outline, exposure } = derivation;
  const addIds = (name: string, ids: readonly string[]): void =>
    outline.addEnum(
      name,
      ids.map((id) => [upperCase(id), id]),
    );
  const strings = (...names: string[]) => names.map((name) => field(name, 'String'));

  outline.define('scalar', 'Map');
  outline.define('scalar', 'Timestamp');
  addIds('LanguageId', [...exposure.model.languages.keys()]);
  outline.add({
    name: 'Language',
    fields: [...strings('id', 'name', 'direction'), field('isDefault', 'Boolean')],
  });

  const styles = Object.keys(exposure.model.settings.imageStyles ?? {});
  if (styles.length > 0) {
    addIds('ImageStyleId', styles);
    outline.add({
      name: 'ImageResource',
      fields: [field('url', 'String'), field('width', 'Int'), field('height', 'Int')],
    });
  }

  outline.add({ name: 'ConstraintViolation', fields: strings('code', 'message', 'path') });
  outline.add({
    name: 'EntityCrudOutput',
    fields: [
      field('entity', 'Entity', ifExposed(derivation, builder.fromPath('entity'))),
      field('errors', '[String]'),
      field('violations', '[ConstraintViolation]'),
    ],
  });
}
