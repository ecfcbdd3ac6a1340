import type { ExposedType } from '../exposure.js';
import { builder, type Derivation, ifExposed, parent } from './derivation.js';
import { field, type FieldOutline } from './outline.js';

/** Whether some bundle has a layout, and none of the fields that hold layouts is hidden. */
function showsLayouts({ baseFields, bundles }: ExposedType): boolean {
  const all = [...bundles.values()];
  const stored = all.flatMap(({ definition, fields }) =>
    [...definition.fields.values()]
      .filter(({ type }) => type === 'layout_section')
      .map(({ name, computed }) => ({ computed, isShown: fields.has(name) || baseFields.has(name) })),
  );
  const hasDefault = all.some(({ definition }) =>
    Object.values(definition.viewModes ?? {}).some(({ layout }) => layout),
  );
  return stored.every(({ isShown }) => isShown) && (hasDefault || stored.some(({ computed }) => !computed));
}

export function layoutField(type: ExposedType): FieldOutline[] {
  const layout = builder.produce('entity_layout', { entity: parent, mode: builder.fromArgument('mode') });
  return showsLayouts(type) ? [field('entityLayout', 'EntityLayout', layout, 'mode: String')] : [];
}

export function addLayoutTypes(derivation: Derivation): void {
  const { exposure, outline } = derivation;
  if (![...exposure.types.values()].some(showsLayouts)) return;
  const blocks = exposure.types.get('block_content');
  const block = ifExposed(derivation, builder.produce('layout_component_block', { component: parent }));
  outline.add({
    name: 'EntityLayout',
    fields: [field('overridden', 'Boolean'), field('sections', '[EntityLayoutSection]')],
  });
  outline.add({
    name: 'EntityLayoutSection',
    fields: [
      field('layoutId', 'String'),
      field('settings', 'Map'),
      field('components', '[EntityLayoutComponent]'),
    ],
  });
  outline.add({
    name: 'EntityLayoutComponent',
    fields: [
      ...['uuid', 'region', 'pluginId'].map((name) => field(name, 'String')),
      field('configuration', 'Map'),
      ...(blocks ? [field('block', blocks.name, block)] : []),
    ],
  });
}
