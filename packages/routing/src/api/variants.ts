import type { Entity, Item, ModelExtension } from 'drupelet/content';
import { localeChain } from '../resolver/locales.js';
import { type Contexts, isRecord } from './contexts.js';

export const VARIANTS = 'variants';
/** Stands for an entity's own values. */
export const DEFAULT_KEY = 'default';

/** Values that replace an entity's own for some visitors. */
export interface Variant {
  readonly key: string;
  /** For each dimension that must match, a value or a list of them. */
  readonly contexts: Readonly<Record<string, string | readonly string[]>>;
  readonly fields: Readonly<Record<string, readonly Item[]>>;
}

const WITHOUT_VARIANTS = ['user', 'file', 'path_alias', 'redirect', 'menu_link_content'];

/** Nobody may view the stored field, since it can hold values of fields that are hidden from them. */
export const variantsField: ModelExtension = {
  baseFields: ({ id }) =>
    WITHOUT_VARIANTS.includes(id)
      ? undefined
      : {
          [VARIANTS]: {
            type: 'variant',
            label: 'Variants',
            cardinality: -1,
            properties: { key: 'string', contexts: 'any', fields: 'any' },
            overrides: 'fields',
            viewPermission: false,
          },
        },
};

/** The list that one translation stores. */
export function storedVariants(entity: Entity): Variant[] {
  return entity.get(VARIANTS).map(({ key, contexts, fields }) => ({
    key: key as string,
    contexts: isRecord(contexts) ? (contexts as Variant['contexts']) : {},
    fields: isRecord(fields) ? (fields as Variant['fields']) : {},
  }));
}

/**
 * A translation's variants. The original says which there are, whom they are for, and what untranslatable fields
 * hold, so that a price is the same in every language. The rest is the translation's own.
 */
export function variantsOf(entity: Entity): Variant[] {
  const own = storedVariants(entity);
  if (entity.isDefaultTranslation) return own;
  const part = (variant: Variant | undefined, translatable: boolean): [string, readonly Item[]][] =>
    Object.entries(variant?.fields ?? {}).filter(
      ([name]) => entity.fields.get(name)?.translatable === translatable,
    );
  return storedVariants(entity.inLanguage(undefined)).map((original) => ({
    ...original,
    fields: Object.fromEntries([
      ...part(original, false),
      ...part(
        own.find(({ key }) => key === original.key),
        true,
      ),
    ]),
  }));
}

/** How far down a locale's fallbacks the variant matches: 0 for an exact match, undefined for none. */
export function distance({ contexts: wanted }: Variant, contexts: Contexts): number | undefined {
  let furthest = 0;
  for (const [dimension, values] of Object.entries(wanted)) {
    if (!Object.hasOwn(contexts, dimension)) return undefined;
    const spell = (value: string): string[] =>
      dimension === 'locale' ? localeChain(value) : [value.toLowerCase()];
    const accepted = [values].flat().map((value) => spell(String(value))[0]);
    const at = spell(contexts[dimension]!).findIndex((value) => accepted.includes(value));
    if (at < 0) return undefined;
    furthest = Math.max(furthest, at);
  }
  return furthest;
}

/** The match with the most dimensions; then by the order of dimensions, the nearer locale, and the stored order. */
export function chooseVariant(
  entity: Entity,
  contexts: Contexts,
  order: readonly string[],
): Variant | undefined {
  const matches = variantsOf(entity).filter((variant) => distance(variant, contexts) !== undefined);
  if (matches.length < 2) return matches[0];
  const dimensions = [...order, ...Object.keys(contexts).sort()];
  const size = (variant: Variant): number => Object.keys(variant.contexts).length;
  const has = (variant: Variant, dimension: string): number =>
    Number(Object.hasOwn(variant.contexts, dimension));
  const byOrder = (a: Variant, b: Variant): number =>
    dimensions.map((dimension) => has(b, dimension) - has(a, dimension)).find(Boolean) ?? 0;
  return matches.sort(
    (a, b) => size(b) - size(a) || byOrder(a, b) || distance(a, contexts)! - distance(b, contexts)!,
  )[0];
}
