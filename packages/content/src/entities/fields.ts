import { andThen, type Field, followPath, type MaybePromise, type PathReadable, readPath } from 'drupelet';
import type { Access } from '../access/access.js';
import type { Viewer } from '../access/hook.js';
import type { Files } from '../files/files.js';
import { type FieldDefinition, isReference } from '../model/definitions.js';
import { NEUTRAL_LANGUAGES } from '../model/model.js';
import type { EntityId, Item } from '../storage/record.js';
import type { TextFormats } from '../text/text-formats.js';
import type { ComputedField } from './computed-field.js';
import type { Entity } from './entity.js';
import { toItems } from './items.js';
import type { EntityLoader } from './loader.js';
import { type EntityViolation, ValidationError } from './violations.js';

/** An item as a client may see it: its stored properties, `processed` for text, and a way on through `entity`. */
export interface FieldItem extends Item, PathReadable {}

export interface TargetOptions {
  /** By default, the host's. A target without that translation is given in its original language. */
  readonly language?: string | null | undefined;
}

interface Services {
  readonly access: Access;
  readonly loader: EntityLoader;
  readonly formats: TextFormats;
  readonly files: Files;
  readonly computed: (definition: FieldDefinition) => ComputedField;
}

/** Reads an entity's fields for a client: computed ones too, and only what the user may view. */
export class Fields {
  readonly #services: Services;

  /** @internal */
  constructor(services: Services) {
    this.#services = services;
  }

  /** Null if the entity lacks the field, or the user may not view the entity or the field. */
  read(entity: Entity, name: string, field: Field): MaybePromise<FieldItem[] | null> {
    return andThen(this.#viewable(entity, name, field), (items) => {
      return items?.map((item) => this.#present(entity, entity.fields.get(name)!, item)) ?? null;
    });
  }

  /** The viewable entities that a field refers to, in its order. */
  references(entity: Entity, name: string, field: Field, options?: TargetOptions): MaybePromise<Entity[]> {
    return andThen(this.#viewable(entity, name, field), (items) =>
      andThen(this.targets(entity, name, items ?? [], field, options), (targets) =>
        this.#services.access.filter(targets, 'view', field),
      ),
    );
  }

  /** A field's items if the viewer may view the field, whether or not they may view the entity. */
  items(
    entity: Entity,
    name: string,
    field: Field,
    viewer: Viewer | undefined,
  ): MaybePromise<readonly Item[] | null> {
    const definition = entity.fields.get(name);
    if (!definition || (viewer && !this.#services.access.allowsField(definition, 'view', viewer, entity)))
      return null;
    if (!definition.computed) return entity.get(name);
    return andThen(this.#services.computed(definition).compute(entity, field), (value) => {
      const violations: EntityViolation[] = [];
      const items = toItems(definition, value, violations);
      if (violations.length > 0)
        throw new Error(
          `The computed field "${name}" gave a wrong value. ${new ValidationError(violations).message}`,
        );
      return items;
    });
  }

  /** The target of each item, or null. It checks no access. */
  targets(
    host: Entity,
    name: string,
    items: readonly Item[],
    field: Field,
    options: TargetOptions = {},
  ): MaybePromise<(Entity | null)[]> {
    const definition = host.fields.get(name);
    if (!definition || !isReference(definition) || items.length === 0) return [];
    const { loader } = this.#services;
    const { target } = definition;
    const ids = items.map((item) => item.target_id as EntityId);
    // A term's parent 0 is the root: there is nothing to load, and nothing that could come to exist.
    if (target !== 'user' && ids.every((id) => id === 0)) return ids.map(() => null);
    const pinned = 'target_revision_id' in definition.properties;
    const loading = pinned
      ? loader.loadRevisions(
          field,
          target,
          items.map((item, at) => [ids[at]!, item.target_revision_id as number]),
        )
      : loader.loadMany(field, target, ids);
    const language = options.language ?? languageBelow(host, field);
    return andThen(loading, (targets) =>
      targets.map((loaded) => {
        const translated = loaded?.inLanguage(language) ?? null;
        return translated && (translated.definition.hosted || target === 'file')
          ? translated.within(host)
          : translated;
      }),
    );
  }

  /** @internal What `property_path` does on an entity. */
  follow(entity: Entity, [name, ...rest]: readonly string[], field: Field): unknown {
    if (rest.length === 0)
      return andThen(this.read(entity, name!, field), (items) => (items?.length ? items : null));
    return andThen(this.#viewable(entity, name!, field), (items) => {
      const item = items?.[/^\d+$/.test(rest[0]!) ? Number(rest.shift()) : 0];
      return item ? this.#followItem(entity, entity.fields.get(name!)!, item, rest, field) : null;
    });
  }

  #viewable(entity: Entity, name: string, field: Field): MaybePromise<readonly Item[] | null> {
    const operation = name === entity.definition.keys.label ? 'view label' : 'view';
    return andThen(this.#services.access.allows(entity, operation, field), (allowed) =>
      allowed ? this.items(entity, name, field, field) : null,
    );
  }

  #followItem(
    host: Entity,
    definition: FieldDefinition,
    item: Item,
    segments: readonly string[],
    field: Field,
  ): unknown {
    const [property, ...rest] = segments;
    if (property === undefined) return this.#present(host, definition, item);
    if (property === 'url' && definition.type === 'file_uri')
      return this.#services.files.url(item.value as string, field);
    if (property !== 'entity')
      return followPath(
        Object.hasOwn(item, property) ? item : this.#present(host, definition, item),
        segments,
        field,
      );
    return andThen(this.targets(host, definition.name, [item], field), ([target]) => {
      if (!target) return null;
      if (rest.length > 0) return this.follow(target, rest, field);
      return andThen(this.#services.access.allows(target, 'view', field), (allowed) =>
        allowed ? target : null,
      );
    });
  }

  #present(host: Entity, definition: FieldDefinition, item: Item): FieldItem {
    const follow: PathReadable[typeof readPath] = (segments, field) =>
      Object.hasOwn(presented, segments[0]!)
        ? followPath(presented[segments[0]!], segments.slice(1), field)
        : ['entity', 'url'].includes(segments[0]!)
          ? this.#followItem(host, definition, item, segments, field)
          : null;
    const presented = Object.defineProperty({ ...item }, readPath, { value: follow }) as FieldItem;
    if (definition.type.startsWith('text')) {
      const processed = (source: string): PropertyDescriptor => ({
        enumerable: true,
        get: () =>
          typeof item[source] === 'string' && item[source]
            ? this.#services.formats.process(item[source], item.format as string | undefined)
            : null,
      });
      Object.defineProperty(presented, 'processed', processed('value'));
      if ('summary' in definition.properties)
        Object.defineProperty(presented, 'summary_processed', processed('summary'));
    }
    return presented;
  }
}

/** References and URLs follow their host's language. An untranslatable part follows that of its own host. */
export function languageBelow(host: Entity, field: Field): string | undefined {
  if (host.host && !host.isTranslatable) return languageBelow(host.host, field);
  return NEUTRAL_LANGUAGES.includes(host.language) ? field.language : host.language;
}
