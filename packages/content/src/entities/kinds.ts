import { createHash } from 'node:crypto';
import { CONFIG_TYPES } from '../model/built-in-types.js';
import type { EntityType } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { EntityRecord } from '../storage/record.js';
import { Entity, type EntityKind } from './entity.js';

/** Makes the snapshots of one app. */
export class Kinds {
  readonly #kinds: ReadonlyMap<EntityType, EntityKind>;

  constructor(
    readonly model: Model,
    readPath: EntityKind['readPath'],
  ) {
    this.#kinds = new Map([...model.entityTypes.values()].map((type) => [type, { type, readPath }]));
  }

  snapshot(type: EntityType, record: EntityRecord, language?: string): Entity {
    return new Entity(this.#kinds.get(type)!, record, language);
  }

  /** The entities of a type that lives in the model, such as menus. They exist in every language. */
  configRecords(type: EntityType): EntityRecord[] {
    const { bundlesOf } = CONFIG_TYPES[type.id as keyof typeof CONFIG_TYPES];
    const { settings, defaultLanguage, languages } = this.model;
    const entries = bundlesOf
      ? [...this.model.type(bundlesOf).bundles]
      : Object.entries(settings.menus ?? DEFAULT_MENUS);
    return entries.map(([id, { label = id, description }], seq) => ({
      seq,
      id,
      uuid: createHash('sha256')
        .update(`${type.id}:${id}`)
        .digest('hex')
        .replace(/(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5'),
      bundle: type.id,
      revision: 0,
      defaultRevision: 0,
      latestRevision: 0,
      defaultLanguage,
      translations: Object.fromEntries(
        [...languages.keys()].map((code) => [
          code,
          { label: [{ value: label }], description: description ? [{ value: description }] : [] },
        ]),
      ),
    }));
  }
}

const DEFAULT_MENUS: NonNullable<Model['settings']['menus']> = {
  main: { label: 'Main navigation' },
  footer: { label: 'Footer' },
};
