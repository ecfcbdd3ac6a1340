import { didYouMean } from 'drupelet';
import { type FieldDefinition, isReference } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import { sectionSchema } from '../model/settings.js';
import type { EntityId, Item } from '../storage/record.js';
import { formatsOf } from '../text/formats.js';
import { isIsoDate } from './date-values.js';
import type { EntityReader } from './reader.js';
import type { EntityViolation } from './violations.js';

type Problem = readonly [code: string, message: string, property?: string];

export interface Checking {
  readonly model: Model;
  readonly reader: EntityReader;
  /** Undefined for a new entity. */
  readonly id: EntityId | undefined;
}

/** Checks the new items of a field. A reference that `before` has too may dangle, as imported ones do. */
export async function validateField(
  definition: FieldDefinition,
  items: readonly Item[],
  before: readonly Item[],
  checking: Checking,
): Promise<EntityViolation[]> {
  const { name, required, cardinality, mainProperty } = definition;
  if (items.length === 0)
    return required ? [{ path: name, code: 'required', message: 'This value should not be null.' }] : [];
  if (cardinality !== -1 && items.length > cardinality) {
    return [
      { path: name, code: 'too_many', message: `This field cannot hold more than ${cardinality} values.` },
    ];
  }
  const targets = isReference(definition) ? await checkTargets(definition, items, before, checking) : [];
  const taken = definition.unique ? await checkUnique(definition, items, checking) : [];
  return items.flatMap((item, delta) => {
    const problem = checkItem(definition, item, checking.model) ?? targets[delta] ?? taken[delta];
    return problem
      ? { path: `${name}.${delta}.${problem[2] ?? mainProperty}`, code: problem[0], message: problem[1] }
      : [];
  });
}

function checkItem(definition: FieldDefinition, item: Item, model: Model): Problem | undefined {
  const { type, maxLength, min, max, allowedValues, target } = definition;
  const value = item[definition.mainProperty] as string | number;
  if (typeof value === 'string' && maxLength && value.length > maxLength && [...value].length > maxLength) {
    return ['too_long', `This value is too long. It should have ${maxLength} characters or less.`];
  }
  if (typeof value === 'number' && min !== undefined && value < min)
    return ['out_of_range', `This value should be ${min} or more.`];
  if (typeof value === 'number' && max !== undefined && value > max)
    return ['out_of_range', `This value should be ${max} or less.`];
  if (allowedValues && !allowedValues.some((allowed) => String(allowed) === String(value))) {
    return ['not_allowed', 'The value you selected is not a valid choice.'];
  }
  if (target === 'user_role' && !Object.hasOwn(model.settings.roles ?? {}, value)) {
    return [
      'not_allowed',
      `There is no role "${value}".${didYouMean(String(value), Object.keys(model.settings.roles ?? {}))}`,
    ];
  }
  if (
    type.startsWith('text') &&
    typeof item.format === 'string' &&
    !Object.hasOwn(formatsOf(model), item.format)
  ) {
    return [
      'not_allowed',
      `There is no text format "${item.format}".${didYouMean(item.format, Object.keys(formatsOf(model)))}`,
      'format',
    ];
  }
  const [description, isValid] = SHAPES[type] ?? [];
  return !isValid || isValid(item) ? undefined : ['invalid_format', `This value should be ${description}.`];
}

const SHAPES: Readonly<Record<string, readonly [string, (item: Item) => boolean]>> = {
  email: ['an email address', ({ value }) => /^[^\s@<>,;"]+@[^\s@<>,;"]+$/.test(value as string)],
  datetime: ['a date such as 2024-02-24 or 2024-02-24T18:32:26', ({ value }) => isIsoDate(value)],
  daterange: [
    'a start date and a later end date',
    ({ value, end_value: end }) => isIsoDate(value) && isIsoDate(end) && end >= value,
  ],
  link: [
    'a path, an http(s), mailto or tel URL, or an entity:, internal: or route: URI',
    ({ uri }) =>
      /^(\/(?![/\\])|[#?]|<(front|nolink|none)>$|(https?|ftp):\/\/[^\s/]|(mailto|tel|sms|entity|internal|route|base):)/i.test(
        uri as string,
      ),
  ],
  layout_section: [
    'a section: { layoutId, settings, components }',
    ({ section }) => sectionSchema.safeParse(section).success,
  ],
};

async function checkTargets(
  { target, targetBundles, properties, name, entityType }: FieldDefinition & { target: string },
  items: readonly Item[],
  before: readonly Item[],
  { reader, id: ownId }: Checking,
): Promise<(Problem | undefined)[]> {
  const ids = items.map((item) => item.target_id as EntityId);
  const found =
    'target_revision_id' in properties
      ? await reader.loadRevisions(
          target,
          items.map((item, delta) => [ids[delta]!, item.target_revision_id as number]),
        )
      : await reader.loadMany(target, ids);
  const isTermParent = entityType === 'taxonomy_term' && name === 'parent';
  if (isTermParent && ownId !== undefined && (await ancestry(reader, ids)).has(ownId)) {
    return [['cycle', 'A term cannot be a descendant of itself.']];
  }
  return found.map((entity, delta) => {
    const isNobody = ids[delta] === 0 && (target === 'user' || isTermParent);
    if (isNobody || (!entity && before.some((item) => item.target_id === ids[delta]))) return undefined;
    if (!entity)
      return ['missing_reference', `The referenced entity (${target}: ${ids[delta]}) does not exist.`];
    if (!targetBundles || targetBundles.includes(entity.bundle)) return undefined;
    return ['wrong_bundle', `This entity (${target}: ${entity.id}) cannot be referenced.`];
  });
}

async function ancestry(reader: EntityReader, parents: readonly EntityId[]): Promise<Set<EntityId>> {
  const seen = new Set<EntityId>();
  for (let level = parents; level.length > 0; level = level.filter((id) => !seen.has(id))) {
    for (const id of level) seen.add(id);
    const terms = await reader.loadMany('taxonomy_term', level);
    level = terms.flatMap((term) => term?.get('parent').map((item) => item.target_id as EntityId) ?? []);
  }
  return seen;
}

async function checkUnique(
  definition: FieldDefinition,
  items: readonly Item[],
  { reader, id }: Checking,
): Promise<(Problem | undefined)[]> {
  const values = items.map((item) => item[definition.mainProperty] as string);
  const holders = await reader.findBy(definition.entityType, definition.name, values);
  return holders.map((entities, delta) =>
    entities.some((entity) => entity.id !== id)
      ? ['not_unique', `The value "${values[delta]}" is already taken.`]
      : undefined,
  );
}
