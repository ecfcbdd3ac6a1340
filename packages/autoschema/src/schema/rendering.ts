import type { ExposedType } from '../exposure.js';
import { pascalCase, upperCase } from '../names.js';
import { builder, type Derivation, parent } from './derivation.js';
import { field, type FieldOutline } from './outline.js';

/** `entityRendered`, for a type that has view modes. */
export function renderedField({ exposure, outline }: Derivation, type: ExposedType): FieldOutline[] {
  const modes = new Set(
    [...type.bundles.values()].flatMap(({ definition }) => Object.keys(definition.viewModes ?? {})),
  );
  if (!exposure.isRendered || modes.size === 0) return [];
  const name = pascalCase(type.name, 'DisplayModeId');
  outline.addEnum(
    name,
    [...modes.add('full')].map((mode) => [upperCase(mode), mode]),
  );
  const render = builder.produce('entity_rendered', { entity: parent, mode: builder.fromArgument('mode') });
  return [field('entityRendered', 'String', render, `mode: ${name}`)];
}
