import { isDeepStrictEqual } from 'node:util';
import { inject } from 'drupelet';
import { type Entity, EntityHook, type EntityViolation, type EntityWrite, type Item } from 'drupelet/content';
import { isRecord } from './contexts.js';
import { ContentModels } from './models.js';
import { DEFAULT_KEY, storedVariants, type Variant, VARIANTS } from './variants.js';

type Problem = readonly [property: string, code: string, message: string];

/** Checks the keys and contexts of variants. Their values have passed the rules of their own fields by then. */
export class VariantHook extends EntityHook {
  constructor(@inject(ContentModels) private readonly models: ContentModels) {
    super();
  }

  override async validate({
    before,
    after,
    transaction,
  }: EntityWrite & { after: Entity }): Promise<EntityViolation[]> {
    const items = after.get(VARIANTS);
    if (items.length === 0) return [];
    const hasDraft = before && before.latestRevisionId !== before.revisionId;
    const draft = hasDraft
      ? await transaction.load(before.entityType, before.id, { revision: 'latest' })
      : null;
    // What is stored already stays valid, so that a change to the original never blocks a translator.
    const known = [before, draft].flatMap((entity) => entity?.inLanguage(after.language).get(VARIANTS) ?? []);
    const variants = storedVariants(after);
    return items.flatMap((item, delta) => {
      const variant = variants[delta]!;
      const isKnown = known.some((old) => isDeepStrictEqual(old, item));
      const problem =
        problemWithKey(variant, variants.slice(0, delta)) ??
        (after.isDefaultTranslation ? problemWithContexts(item, variants.slice(0, delta)) : undefined) ??
        (isKnown
          ? undefined
          : (this.#problemWithFields(after, item) ?? problemInTranslation(after, item, variant)));
      return problem
        ? { path: `${VARIANTS}.${delta}.${problem[0]}`, code: problem[1], message: problem[2] }
        : [];
    });
  }

  #problemWithFields(entity: Entity, { fields = {} }: Item): Problem | undefined {
    if (!isRecord(fields))
      return ['fields', 'invalid_type', 'This value should be an object of field values.'];
    const { published, owner } = entity.definition.keys;
    const { naturalKey, parent, children = [] } = this.models.of(entity) ?? {};
    const fixed = [published, owner, naturalKey?.name, parent?.name, ...children.map(({ name }) => name)];
    const name = Object.keys(fields).find((overridden) => fixed.includes(overridden));
    if (name === undefined) return undefined;
    return [`fields.${name}`, 'read_only', 'Access or routes go by this field, so it cannot be overridden.'];
  }
}

function problemWithKey({ key }: Variant, earlier: readonly Variant[]): Problem | undefined {
  if (!/^[\w.-]{1,64}$/.test(key ?? '') || key === DEFAULT_KEY)
    return [
      'key',
      'invalid_format',
      `A key is up to 64 letters, digits, ".", "_" and "-", and is not "${DEFAULT_KEY}".`,
    ];
  if (earlier.some((other) => other.key === key))
    return ['key', 'not_unique', `Another variant has the key "${key}".`];
  return undefined;
}

function problemWithContexts({ contexts }: Item, earlier: readonly Variant[]): Problem | undefined {
  const lists = isRecord(contexts) ? Object.values(contexts).map((values) => [values].flat()) : [];
  const isValue = (value: unknown): boolean =>
    value !== '' && ['string', 'number', 'boolean'].includes(typeof value);
  if (lists.length === 0 || !lists.every((values) => values.length > 0 && values.every(isValue))) {
    const message =
      'This value should give one or more dimensions a value or a list, such as { market: "uk" }.';
    return ['contexts', 'invalid_format', message];
  }
  const twin = earlier.find((other) => isDeepStrictEqual(other.contexts, contexts));
  return twin && ['contexts', 'not_unique', `The variant "${twin.key}" has the same contexts.`];
}

function problemInTranslation(entity: Entity, item: Item, { key, fields }: Variant): Problem | undefined {
  if (entity.isDefaultTranslation) return undefined;
  const source = entity.inLanguage(undefined);
  const original = storedVariants(source).find((variant) => variant.key === key);
  const there = `the original translation ("${source.language}")`;
  if (!original) return ['key', 'not_translatable', `Add the variant "${key}" to ${there} first.`];
  if (item.contexts !== undefined && !isDeepStrictEqual(item.contexts, original.contexts))
    return ['contexts', 'not_translatable', `A variant's contexts can only be changed in ${there}.`];
  const shared = Object.keys(fields).find(
    (name) =>
      !entity.fields.get(name)?.translatable && !isDeepStrictEqual(fields[name], original.fields[name]),
  );
  if (shared === undefined) return undefined;
  return [
    `fields.${shared}`,
    'not_translatable',
    `This field is the same in every language. Override it in ${there}.`,
  ];
}
