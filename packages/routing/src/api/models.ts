import { ConfigurationError, didYouMean, inject } from 'drupelet';
import { type Bundle, type Entity, type FieldDefinition, isReference, Model } from 'drupelet/content';
import {
  bundlesNamed,
  configuredBundle,
  describeAmbiguity,
  type NamedBundle,
} from '../resolver/bundle-names.js';
import { checkEach } from '../resolver/check-each.js';
import { badInput } from './errors.js';
import { ApiSettings, type ModelOptions } from './settings.js';

/** A bundle as the Routing API shows it. */
export interface ContentModel extends NamedBundle {
  /** Undefined where the UUID serves. */
  readonly naturalKey: FieldDefinition | undefined;
  readonly fields: readonly FieldDefinition[];
  readonly metadata: readonly FieldDefinition[];
  readonly children: readonly FieldDefinition[];
  readonly parent: FieldDefinition | undefined;
}

/** Every bundle's model. Constructing it checks the settings. */
export class ContentModels {
  readonly #model: Model;
  readonly #byBundle = new Map<Bundle, ContentModel>();

  constructor(@inject(Model) model: Model, @inject(ApiSettings) { value, locate }: ApiSettings) {
    this.#model = model;
    for (const entityType of model.entityTypes.values()) {
      for (const bundle of entityType.bundles.values())
        this.#add({ entityType, bundle }, { metadata: [], children: [] }, '');
    }
    checkEach(Object.entries(value.models), ([name, options]) => {
      const place = locate(['models', name]);
      this.#add(configuredBundle(name, model, place), options, place);
    });
  }

  get all(): ContentModel[] {
    return [...this.#byBundle.values()];
  }

  /** Undefined for an entity whose bundle has left the site's model. */
  of({ definition, bundle }: Entity): ContentModel | undefined {
    return this.#byBundle.get(definition.bundles.get(bundle)!);
  }

  /** The model that a client names. */
  named(modelKey: string): ContentModel {
    const found = bundlesNamed(modelKey, this.#model);
    if (found.length === 1) return this.#byBundle.get(found[0]!.bundle)!;
    throw badInput(
      found.length > 1 ? describeAmbiguity(modelKey, found) : `There is no model "${modelKey}".`,
    );
  }

  #add({ entityType, bundle }: NamedBundle, options: ModelOptions, place: string): void {
    const field = (setting: string, name: string, [fits, need] = ANY): FieldDefinition => {
      const definition = bundle.fields.get(name);
      if (definition && fits(definition)) return definition;
      const problem = definition
        ? `"${name}" must be ${need}.`
        : `"${bundle.id}" has no field "${name}".${didYouMean(name, bundle.fields.keys())}`;
      throw new ConfigurationError(`${place}.${setting}: ${problem}`);
    };
    const { label, description } = entityType.keys;
    const ofSite = this.#model.settings.entityTypes?.[entityType.id]?.fields ?? {};
    const isContent = ({ name, origin, overrides, identity }: FieldDefinition): boolean =>
      !overrides &&
      !identity &&
      !options.metadata.includes(name) &&
      (origin === 'bundle' || name === label || name === description || Object.hasOwn(ofSite, name));
    const { naturalKey = 'uuid' } = options;
    this.#byBundle.set(bundle, {
      entityType,
      bundle,
      naturalKey: naturalKey === 'uuid' ? undefined : field('naturalKey', naturalKey, KEY),
      fields:
        options.fields?.map((name) => field('fields', name)) ?? [...bundle.fields.values()].filter(isContent),
      metadata: options.metadata.map((name) => field('metadata', name, PLAIN)),
      children: options.children.map((name) => field('children', name, REFERENCE)),
      parent: options.parent
        ? field('parent', options.parent, STORED_REFERENCE)
        : ['parent', 'field_parent']
            .flatMap((name) => bundle.fields.get(name) ?? [])
            .find(STORED_REFERENCE[0]),
    });
  }
}

type Requirement = readonly [fits: (definition: FieldDefinition) => boolean, need: string];

const ANY: Requirement = [({ overrides }) => !overrides, 'a field other than the variants'];
const PLAIN: Requirement = [
  (field) => !isReference(field) && !field.overrides,
  'a field of values, not of references',
];
const REFERENCE: Requirement = [isReference, 'a reference field'];
const STORED_REFERENCE: Requirement = [
  (field) => isReference(field) && !field.computed,
  'a stored reference field',
];
const KEY: Requirement = [
  ({ identity, computed, cardinality, properties, type }) =>
    !identity &&
    !computed &&
    type !== 'password' &&
    cardinality === 1 &&
    ['string', 'integer'].includes(properties.value ?? ''),
  'a stored field with one text or whole number',
];
