import type { ModelSettings } from 'drupelet/content';
import { unserialize } from '../php/unserialize.js';
import { at, filled, list, number, record, text } from '../php/values.js';
import type { Site } from '../site/site.js';

type Section = NonNullable<ModelSettings['layoutLibrary']>[string][number];
type Regions = NonNullable<ModelSettings['layoutRegions']>;

/** The layouts of Drupal's own modules, whose regions the content module knows. */
const STANDARD =
  /^layout_(onecol|(two|three|four)col_section|twocol(_bricks)?|threecol_(25_50_25|33_34_33)|builder_blank)$/;
/** Those of the themes that come with Drupal. */
const BUNDLED: Regions = { layout_oneplusfourgrid_section: ['first', 'second', 'third', 'fourth', 'fifth'] };

/** Reads a section as configuration spells it, or as the PHP object in a field does. */
export function toSection(given: unknown): Section {
  const section = record(given);
  return {
    layoutId: text(section.layout_id ?? section.layoutId) ?? '',
    settings: record(section.layout_settings ?? section.layoutSettings),
    components: list(section.components)
      .map(record)
      .map((component) => ({
        uuid: text(component.uuid),
        region: text(component.region) ?? '',
        weight: number(component.weight) ?? 0,
        pluginId: text(at(component.configuration, 'id')) ?? '',
        configuration: record(component.configuration),
      })),
  };
}

export function layoutLibraryOf({ config }: Site): ModelSettings['layoutLibrary'] {
  const layouts = config.below('layout_library.layout');
  return filled(Object.fromEntries(layouts.map(([id, { layout }]) => [id, list(layout).map(toSection)])));
}

/**
 * Themes and modules define layouts in files, so the database knows their regions only while Drupal has them cached.
 *
 * @param earlier What the last import found, which outlives a cleared cache.
 */
export async function layoutRegionsOf(
  site: Site,
  model: ModelSettings,
  earlier: Regions = {},
): Promise<Regions | undefined> {
  const modes = Object.values(model.entityTypes ?? {})
    .flatMap(({ bundles = {} }) => Object.values(bundles))
    .flatMap(({ viewModes = {} }) => Object.values(viewModes));
  const used = [...modes.map(({ layout = [] }) => layout), ...Object.values(model.layoutLibrary ?? {})]
    .flat()
    .map(({ layoutId }) => layoutId);
  const regions = { ...earlier, ...(await cachedRegions(site)) };
  for (const id of used.filter((one) => !STANDARD.test(one) && !regions[one])) {
    if (BUNDLED[id]) regions[id] = BUNDLED[id];
    site.notes.checkLater(({ settings }) => {
      if (!settings.layoutRegions?.[id])
        site.notes.skip(
          'The order of regions in these layouts, which you can give under layoutRegions in model.yaml',
          id,
        );
    });
  }
  return filled(regions);
}

async function cachedRegions({ source }: Site): Promise<Regions> {
  const [row] = await source.select('cache_discovery', { cid: 'layout' });
  try {
    const layouts = Object.entries(record(row && unserialize(row.data as Buffer)));
    return Object.fromEntries(
      layouts
        .filter(([id]) => !STANDARD.test(id))
        .map(([id, layout]) => [id, Object.keys(record(at(layout, 'regions')))]),
    );
  } catch {
    // A cache may hold anything.
    return {};
  }
}
