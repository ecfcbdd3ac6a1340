import type { Resolver } from 'drupelet';
import { type FieldDefinition, isReference } from 'drupelet/content';
import type { ExposedType } from '../exposure.js';
import { camelCase } from '../names.js';
import * as producers from '../producers/queries.js';
import { OPERATORS } from '../query/arguments.js';
import { builder, type Derivation, inLanguage, LANGUAGE, parent } from './derivation.js';
import { field, type FieldOutline } from './outline.js';

const ARGUMENTS = {
  filter: 'EntityQueryFilterInput',
  sort: '[EntityQuerySortInput]',
  offset: 'Int = 0',
  limit: 'Int = 10',
  revisions: 'EntityQueryRevisionMode = DEFAULT',
};
const SIGNATURE = Object.entries(ARGUMENTS)
  .map(([name, type]) => `${name}: ${type}`)
  .join(', ');
const FROM_ARGUMENTS = Object.fromEntries(
  Object.keys(ARGUMENTS).map((name) => [name, builder.fromArgument(name)]),
) as Record<keyof typeof ARGUMENTS, Resolver>;

const inputsFor = ({ exposure }: Derivation) => ({
  ...FROM_ARGUMENTS,
  exposure: builder.fromValue(exposure),
});
const query = (name: string, resolver: Resolver): FieldOutline =>
  field(name, 'EntityQueryResult', resolver, SIGNATURE);

export function addQueryTypes({ outline }: Derivation): void {
  const addEnum = (name: string, values: readonly string[]): void =>
    outline.addEnum(
      name,
      values.map((value) => [value, value]),
    );
  addEnum('QueryOperator', Object.keys(OPERATORS));
  addEnum('QueryConjunction', ['AND', 'OR']);
  addEnum('SortOrder', ['ASC', 'DESC']);
  addEnum('EntityQueryRevisionMode', ['DEFAULT', 'ALL', 'LATEST']);
  outline.define(
    'input',
    'EntityQueryFilterInput',
    '{ conditions: [EntityQueryFilterConditionInput], groups: [EntityQueryFilterInput], conjunction: QueryConjunction = AND }',
  );
  outline.define(
    'input',
    'EntityQueryFilterConditionInput',
    `{ field: String!, value: [String], operator: QueryOperator, ${LANGUAGE}, enabled: Boolean = true }`,
  );
  outline.define(
    'input',
    'EntityQuerySortInput',
    `{ field: String!, direction: SortOrder = DESC, ${LANGUAGE} }`,
  );
  const entities = builder.produce(producers.resultEntities, {
    result: parent,
    language: builder.fromArgument('language'),
  });
  outline.add({
    name: 'EntityQueryResult',
    fields: [
      field('count', 'Int', builder.produce(producers.resultCount, { result: parent })),
      field('entities', '[Entity]', inLanguage(entities), LANGUAGE),
    ],
  });
}

export function rootQuery(derivation: Derivation, { name, definition }: ExposedType): FieldOutline {
  const inputs = { ...inputsFor(derivation), type: builder.fromValue(definition.id) };
  return query(camelCase(name, 'Query'), builder.produce(producers.queryAll, inputs));
}

export function exclusiveQuery(derivation: Derivation): FieldOutline {
  const inputs = { ...inputsFor(derivation), entity: parent };
  return query('entityQueryExclusive', builder.produce(producers.queryOthers, inputs));
}

export function revisionsQuery(derivation: Derivation): FieldOutline {
  const inputs = { ...inputsFor(derivation), entity: parent };
  return query('entityRevisions', builder.produce(producers.queryRevisions, inputs));
}

export function referenceQuery(
  derivation: Derivation,
  name: string,
  definition: FieldDefinition,
): FieldOutline {
  const inputs = { ...inputsFor(derivation), entity: parent, field: builder.fromValue(definition.name) };
  return query(name, builder.produce(producers.queryTargets, inputs));
}

/** Fields such as `reverseFieldTagsNode`, by the entity type that they belong on. */
export function reverseFields(derivation: Derivation): Map<string, FieldOutline[]> {
  const { types, settings } = derivation.exposure;
  const byTarget = new Map([...types.keys()].map((id) => [id, [] as FieldOutline[]]));
  for (const host of settings.reverseFields ? types.values() : []) {
    for (const { name, stored, target, bundles } of referencesOf(host)) {
      const resolver = builder.produce(producers.queryReferrers, {
        ...inputsFor(derivation),
        entity: parent,
        type: builder.fromValue(host.definition.id),
        bundles: builder.fromValue(bundles),
        field: builder.fromValue(stored),
      });
      const source = `the field "${host.definition.id}.${stored}"`;
      byTarget.get(target)?.push({ ...query(camelCase('reverse', name, host.name), resolver), source });
    }
  }
  return byTarget;
}

interface Reference {
  readonly name: string;
  readonly stored: string;
  readonly target: string;
  /** Those that expose it under this name. */
  readonly bundles: string[];
}

function referencesOf({ baseFields, bundles }: ExposedType): Iterable<Reference> {
  const found = new Map<string, Reference>();
  for (const [bundle, { fields }] of bundles) {
    for (const { name, definition } of [...baseFields.values(), ...fields.values()]) {
      if (definition.type !== 'entity_reference' || !isReference(definition) || definition.computed) continue;
      const key = `${name} ${definition.name} ${definition.target}`;
      if (!found.has(key))
        found.set(key, { name, stored: definition.name, target: definition.target, bundles: [] });
      found.get(key)!.bundles.push(bundle);
    }
  }
  return found.values();
}
