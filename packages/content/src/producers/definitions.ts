import { defineProducer, didYouMean, type ProducerDefinition } from 'drupelet';
import { GraphQLError } from 'graphql';
import type { Bundle, EntityType, FieldDefinition } from '../model/definitions.js';
import { Model } from '../model/model.js';

type FormDisplay = NonNullable<Bundle['form']>;
type Shown = FormDisplay[string] | undefined;

const optional = { type: 'any', required: false } as const;
const ofField = { entity_definition_field: { type: 'any' } } as const;
const withForm = { ...ofField, entity_form_display_context: optional } as const;

function property<Suffix extends string>(
  suffix: Suffix,
  description: string,
  read: (field: FieldDefinition) => unknown,
): ProducerDefinition<typeof ofField> & { id: `entity_definition_field_${Suffix}` } {
  const id = `entity_definition_field_${suffix}` as const;
  return defineProducer({
    id,
    description,
    consumes: ofField,
    resolve: (inputs) => read(inputs.entity_definition_field as FieldDefinition),
  });
}

function formProperty<Suffix extends string>(
  suffix: Suffix,
  description: string,
  read: (field: FieldDefinition, shown: Shown, hasForm: boolean) => unknown,
): ProducerDefinition<typeof withForm> & { id: `entity_definition_field_${Suffix}` } {
  return defineProducer({
    id: `entity_definition_field_${suffix}` as const,
    description,
    consumes: withForm,
    resolve(inputs) {
      const [field, form] = [
        inputs.entity_definition_field as FieldDefinition,
        inputs.entity_form_display_context as FormDisplay | null,
      ];
      return read(
        field,
        form && Object.hasOwn(form, field.name) ? form[field.name] : undefined,
        form !== null,
      );
    },
  });
}

function defaultValue({ type, default: given }: FieldDefinition): unknown {
  const first: unknown = [given].flat()[0];
  const value = (first as { value?: unknown } | null | undefined)?.value ?? first;
  if (type === 'boolean') return Boolean(value);
  return ['list_integer', 'list_string', 'text_long'].includes(type) ? value : null;
}

function settingsOf(
  { settings, maxLength, min, max, target, targetBundles, allowedValues }: FieldDefinition,
  shown: Shown,
): object[] {
  const handler = targetBundles && {
    target_bundles: Object.fromEntries(targetBundles.map((bundle) => [bundle, bundle])),
  };
  const own = {
    max_length: maxLength,
    min,
    max,
    target_type: target,
    handler_settings: handler,
    allowed_values: allowedValues,
  };
  return Object.entries({ ...own, ...settings, form_settings: shown && (shown.settings ?? {}) })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ({ key, value }));
}

export const definitionProducers = [
  defineProducer({
    id: 'entity_definition',
    description: 'The definition of an entity type. Sets the context values `bundle` and `field_types`.',
    consumes: {
      entity_type: { type: 'string' },
      bundle: { type: 'string', required: false },
      field_types: { type: 'string', required: false },
    },
    produces: 'EntityType',
    services: { model: Model },
    resolve({ entity_type: id, bundle: key, field_types }, field, { model }) {
      const type = model.entityTypes.get(id);
      if (!type)
        throw new GraphQLError(
          `The "${id}" entity type does not exist.${didYouMean(id, model.entityTypes.keys())}`,
        );
      const bundle = key === null ? undefined : type.bundles.get(key);
      if (bundle)
        field.setContextValue('bundle', { key, label: bundle.label, translatable: bundle.translatable });
      if (field_types !== null) field.setContextValue('field_types', field_types);
      return type;
    },
  }),

  defineProducer({
    id: 'entity_definition_label',
    description: "The entity type's label.",
    consumes: { entity_definition: { type: 'any' } },
    produces: 'string',
    resolve: ({ entity_definition }) => (entity_definition as EntityType).label,
  }),

  defineProducer({
    id: 'entity_definition_fields',
    description:
      "A bundle's field definitions: `BASE_FIELDS`, `FIELD_CONFIG` or all. Sets the context value `entity_form_display`.",
    consumes: { entity_definition: { type: 'any' }, bundle_context: optional, field_types_context: optional },
    produces: 'FieldDefinition[]',
    resolve({ entity_definition, bundle_context, field_types_context: kind }, field) {
      const type = entity_definition as EntityType;
      const key = (bundle_context as { key?: string } | null)?.key;
      const bundle = type.bundles.get(key ?? type.id);
      if (key && bundle?.form) field.setContextValue('entity_form_display', bundle.form);
      const all = type.configTag ? [] : [...(bundle?.fields ?? type.baseFields).values()];
      if (kind !== 'BASE_FIELDS' && kind !== 'FIELD_CONFIG') return all;
      return all.filter(({ origin }) => (origin === 'base') === (kind === 'BASE_FIELDS'));
    },
  }),

  property('id', "The field's machine name.", ({ name }) => name),
  property('label', "The field's label.", ({ label }) => label),
  property('description', "The field's description.", ({ description }) => description),
  property('type', "The field's type.", ({ type }) => type),
  property('required', 'Whether the field is required.', ({ required }) => required),
  property(
    'multiple',
    'Whether the field takes more than one value.',
    ({ cardinality }) => cardinality !== 1,
  ),
  property(
    'max_num_items',
    'How many values the field takes; -1 for any number.',
    ({ cardinality }) => cardinality,
  ),
  property(
    'reference',
    'Whether the type is exactly `entity_reference`.',
    ({ type }) => type === 'entity_reference',
  ),
  property(
    'status',
    'Whether the field is enabled. False for a base field that a bundle overrides.',
    ({ origin, status = true }) => origin !== 'override' && status,
  ),
  property(
    'default_value',
    'The first default of a list, long text or boolean field; else null.',
    defaultValue,
  ),
  formProperty(
    'hidden',
    'Whether the form leaves the field out.',
    (_field, shown, hasForm) => hasForm && !shown,
  ),
  formProperty('weight', "The field's weight in the form; else 0.", (_field, shown) => shown?.weight ?? 0),
  formProperty(
    'settings',
    "The field's settings as `{ key, value }`, with `form_settings` if the form shows it.",
    settingsOf,
  ),
] as const;
