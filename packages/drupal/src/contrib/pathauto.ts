import type { Model } from 'drupelet/content';
import type { RoutingOptions, Tokens } from 'drupelet/routing';
import { byWeight, type Data, filled, list, number, record, text, texts, truthy } from '../php/values.js';
import type { Site } from '../site/site.js';
import { tokenProblem } from './tokens.js';

type Pattern = NonNullable<RoutingOptions['patterns']>[number];

/** Pathauto's "do nothing" when an entity that has an alias is saved. */
const LEAVE_ALIAS = 0;

export function routingOf(site: Site, model: Model, tokens: Tokens): RoutingOptions {
  const patterns = enabledPatterns(site).flatMap(([id, given]) => {
    const pattern = toPattern(given, model);
    const problem =
      typeof pattern === 'string'
        ? pattern
        : tokenProblem(tokens, pattern.pattern, pattern.entityType, pattern.bundle);
    return problem ? (site.notes.skip(`The alias pattern "${id}": ${problem}`) ?? []) : (pattern as Pattern);
  });
  return { patterns, aliases: aliasRulesOf(site.config.get('pathauto.settings')) };
}

/** Those of the system paths whose aliases Pathauto looks after. */
export async function generatedAmong(
  site: Site,
  model: Model,
  paths: readonly string[],
): Promise<Set<string>> {
  const generated = new Set<string>();
  for (const type of new Set(enabledPatterns(site).map(([, pattern]) => entityTypeOf(pattern)))) {
    const [before, after] = model.entityTypes.get(type)?.links.canonical?.split('{id}') ?? [];
    if (before === undefined) continue;
    const own = paths.filter((path) => path.startsWith(before) && path.endsWith(after!));
    const ids = own.map((path) => path.slice(before.length, path.length - after!.length));
    const states = await site.source.keyValues(`pathauto_state.${type}`, ids);
    // With no state on record, Pathauto takes charge of an entity that a pattern fits.
    for (const [index, id] of ids.entries())
      if (!id.includes('/') && truthy(states.get(id) ?? true)) generated.add(own[index]!);
  }
  return generated;
}

function enabledPatterns({ config }: Site): [string, Data][] {
  return config
    .below('pathauto.pattern')
    .filter(([, { status }]) => truthy(status ?? true))
    .sort(([, a], [, b]) => byWeight(a, b));
}

function entityTypeOf({ type }: Data): string {
  return (text(type) ?? '').replace('canonical_entities:', '');
}

/** Gives text if there can be no such pattern here. */
function toPattern(given: Data, model: Model): (Pattern & { bundle?: string[] | undefined }) | string {
  const type = model.entityTypes.get(entityTypeOf(given));
  if (!type?.links.canonical) return `"${entityTypeOf(given)}" is no entity type with pages.`;
  const criteria = list(given.selection_criteria).map(record);
  if (criteria.length > 1 && given.selection_logic === 'or')
    return 'it needs only one of its conditions to hold.';
  const chosen: { bundle?: string[]; language?: string[] } = {};
  for (const { id, bundles, langcodes, negate } of criteria) {
    // Before Drupal 9.3, nodes had a condition of their own.
    const key =
      id === 'language'
        ? 'language'
        : id === 'node_type' || text(id)?.startsWith('entity_bundle:')
          ? 'bundle'
          : undefined;
    if (!key) return `its condition "${text(id)}" is in PHP.`;
    const listed = texts(bundles ?? langcodes);
    const all =
      chosen[key] ??
      (key === 'bundle' ? [...type.bundles.keys()] : [...model.languages.keys(), 'und', 'zxx']);
    if (listed.length > 0) chosen[key] = all.filter((name) => listed.includes(name) !== truthy(negate));
    if (chosen[key]?.length === 0) return `no ${key} meets its conditions.`;
  }
  return { entityType: type.id, ...chosen, pattern: (text(given.pattern) ?? '').trim().replace(/^\/?/, '/') };
}

function aliasRulesOf(settings: Data): RoutingOptions['aliases'] {
  if (!filled(settings)) return undefined;
  return {
    maxLength: Math.min(255, Math.max(20, number(settings.max_length) ?? 100)),
    separator: settings.separator === '_' ? '_' : '-',
    transliterate: truthy(settings.transliterate),
    ignoreWords: (text(settings.ignore_words) ?? '').split(/[,\s]+/).filter(Boolean),
    update: number(settings.update_action) !== LEAVE_ALIAS,
  };
}
