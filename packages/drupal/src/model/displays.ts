import type { EntityTypeSettings } from 'drupelet/content';
import { at, byWeight, type Data, filled, list, number, record, truthy } from '../php/values.js';
import type { Config } from '../site/config.js';
import { toSection } from './layouts.js';

type BundleSettings = NonNullable<EntityTypeSettings['bundles']>[string];
type HasField = (name: string) => boolean;

/** @param bundle Such as `node.article`. */
export function viewModesOf(config: Config, bundle: string, has: HasField): BundleSettings['viewModes'] {
  const displays = config
    .below(`core.entity_view_display.${bundle}`)
    .filter(([, { status }]) => truthy(status ?? true));
  const modes = displays.map(([mode, display]) => {
    const builder = record(at(display, 'third_party_settings', 'layout_builder'));
    const isBuilt = truthy(builder.enabled);
    const settings = {
      fields: shown(display, has).map(([name]) => name),
      layout: isBuilt ? list(builder.sections).map(toSection) : undefined,
      overridable: isBuilt ? truthy(builder.allow_custom) : has('layout_builder__layout') ? false : undefined,
    };
    return [mode, settings] as const;
  });
  return filled(Object.fromEntries(modes));
}

export function formOf(config: Config, bundle: string, has: HasField): BundleSettings['form'] {
  const widgets = shown(config.get(`core.entity_form_display.${bundle}.default`), has).map(
    ([name, widget]) =>
      [
        name,
        { weight: number(at(widget, 'weight')), settings: filled(record(at(widget, 'settings'))) },
      ] as const,
  );
  return filled(Object.fromEntries(widgets));
}

/** A display also lists things that are not fields, such as "links". */
function shown(display: Data, has: HasField): [string, unknown][] {
  return Object.entries(record(display.content))
    .filter(([name, component]) => has(name) && at(component, 'region') !== 'hidden')
    .sort(([, a], [, b]) => byWeight(a, b));
}
