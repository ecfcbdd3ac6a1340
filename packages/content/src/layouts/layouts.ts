import type { Entity } from '../entities/entity.js';
import type { Model } from '../model/model.js';
import { sectionSchema, type SectionSettings } from '../model/settings.js';
import type { Item } from '../storage/record.js';

export const OVERRIDE_FIELD = 'layout_builder__layout';
export const SELECTION_FIELD = 'layout_selection';

const columns = ['first', 'second', 'third', 'fourth'];
const framed = (count: number): string[] => ['top', ...columns.slice(0, count), 'bottom'];

/** The regions of Drupal's own layouts, in order. */
const REGIONS: Readonly<Record<string, readonly string[]>> = {
  layout_onecol: ['content'],
  layout_twocol_section: columns.slice(0, 2),
  layout_threecol_section: columns.slice(0, 3),
  layout_fourcol_section: columns,
  layout_twocol: framed(2),
  layout_threecol_25_50_25: framed(3),
  layout_threecol_33_34_33: framed(3),
  layout_twocol_bricks: [
    'top',
    'first_above',
    'second_above',
    'middle',
    'first_below',
    'second_below',
    'bottom',
  ],
};

export interface LayoutComponent {
  readonly uuid: string | null;
  readonly region: string;
  readonly pluginId: string;
  readonly configuration: Readonly<Record<string, unknown>>;
}

export interface LayoutSection {
  readonly layoutId: string;
  readonly settings: Readonly<Record<string, unknown>>;
  readonly components: readonly LayoutComponent[];
}

export interface Layout {
  /** Whether the entity has a layout of its own. */
  readonly overridden: boolean;
  readonly sections: readonly LayoutSection[];
}

/** The entity that each component lays out. */
export const componentHosts = new WeakMap<object, Entity>();

function viewModeOf(
  entity: Entity,
  mode: string,
): { layout?: SectionSettings[] | undefined; overridable?: boolean | undefined } | undefined {
  const modes = entity.definition.bundles.get(entity.bundle)?.viewModes ?? {};
  return Object.hasOwn(modes, mode) ? modes[mode] : modes.default;
}

/** The library layout that an entity has chosen, else its bundle's. Only the full page can be chosen. */
export function defaultSections(
  model: Model,
  entity: Entity,
  mode: string,
): readonly SectionSettings[] | undefined {
  const library = model.settings.layoutLibrary ?? {};
  const chosen = mode === 'full' ? entity.value<string>(SELECTION_FIELD) : undefined;
  return chosen !== undefined && Object.hasOwn(library, chosen)
    ? library[chosen]
    : viewModeOf(entity, mode)?.layout;
}

export function ownSections(entity: Entity, mode: string): readonly SectionSettings[] {
  if (mode !== 'full' || viewModeOf(entity, mode)?.overridable === false) return [];
  return entity.get(OVERRIDE_FIELD).map((item) => item.section as SectionSettings);
}

/** Puts components in the order of their regions, then of weight. One in a region that the layout lacks is left out. */
export function arrange(
  model: Model,
  { layoutId, settings = {}, components = [] }: SectionSettings,
  host: Entity,
): LayoutSection {
  const known = new Map(Object.entries({ ...REGIONS, ...model.settings.layoutRegions })).get(layoutId);
  const regions = known ?? [...new Set(components.map(({ region }) => region))];
  const ordered = regions.flatMap((name) =>
    components.filter(({ region }) => region === name).sort((a, b) => (a.weight ?? 0) - (b.weight ?? 0)),
  );
  return {
    layoutId,
    settings,
    components: ordered.map(({ uuid = null, region, pluginId, configuration = {} }) => {
      const component = { uuid, region, pluginId, configuration };
      componentHosts.set(component, host);
      return component;
    }),
  };
}

/** The revisions of the inline blocks in the items of a layout field, which need not be valid. */
export function inlineBlockRevisions(items: readonly Item[]): number[] {
  return items
    .flatMap(({ section }) => sectionSchema.safeParse(section).data?.components ?? [])
    .filter(({ pluginId }) => pluginId.startsWith('inline_block'))
    .map(({ configuration }) => Number(configuration?.block_revision_id));
}
