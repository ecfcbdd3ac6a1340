import { type Field, inject } from 'drupelet';
import {
  Access,
  type Entity,
  EntityLoader,
  type FieldDefinition,
  Fields,
  fold,
  type Item,
  TextFormats,
} from 'drupelet/content';
import { Router } from '../paths/router.js';
import { plainValue } from '../resolver/documents.js';
import { type ContentModel, ContentModels } from './models.js';
import { type Selected, Selector, type Wish } from './selection.js';

export interface Identity {
  readonly id: string;
  readonly modelKey: string;
  readonly naturalKey: string;
}

/** Names entities for clients, finds them by those names, and reads their plain values. */
export class Records {
  constructor(
    @inject(ContentModels) private readonly models: ContentModels,
    @inject(Selector) private readonly selector: Selector,
    @inject(EntityLoader) private readonly loader: EntityLoader,
    @inject(Access) private readonly access: Access,
    @inject(Fields) private readonly fields: Fields,
    @inject(TextFormats) private readonly formats: TextFormats,
    @inject(Router) private readonly router: Router,
  ) {}

  /** The UUID stands in for a natural key that is empty or hidden. */
  identity(entity: Entity, field: Field): Identity {
    return { id: entity.uuid, modelKey: entity.bundle, naturalKey: this.#key(entity, field) ?? entity.uuid };
  }

  /** For each natural key, the oldest entity that has it and that the user may view. */
  async find(
    model: ContentModel,
    keys: readonly string[],
    wish: Wish,
    field: Field,
  ): Promise<(Selected | undefined)[]> {
    const { entityType, bundle, naturalKey } = model;
    const first = async (candidates: readonly (Entity | null)[]): Promise<Selected | undefined> => {
      const selected = candidates.map(async (entity) =>
        entity?.bundle === bundle.id
          ? this.selector.select(await this.selector.revision(entity, wish.version, field), wish, field)
          : undefined,
      );
      return (await Promise.all(selected)).find((one) => one !== undefined);
    };
    // A key in a hidden field or translation must not be found, or asking for it would reveal it.
    const showsKey = async (entity: Entity, key: string): Promise<boolean> => {
      for (const translation of entity.languages.map((language) => entity.inLanguage(language))) {
        const own = this.#key(translation, field);
        if (
          own !== undefined &&
          fold(own) === fold(key) &&
          (await this.selector.mayView(translation, wish, field))
        )
          return true;
      }
      return false;
    };
    return Promise.all(
      keys.map(async (key) => {
        const [holders = []] = naturalKey
          ? await this.loader.findBy(field, entityType.id, naturalKey.name, [key])
          : [];
        const shown = await Promise.all(
          holders.map(async (entity) => ((await showsKey(entity, key)) ? entity : null)),
        );
        return (await first(shown)) ?? first(await this.loader.loadByUuids(field, entityType.id, [key]));
      }),
    );
  }

  async metadata(selected: Selected, field: Field): Promise<Record<string, unknown>> {
    const { entity } = selected;
    const label = entity.fields.get(entity.definition.keys.label ?? '');
    const chosen = (this.models.of(entity)?.metadata ?? []).map(async (definition) => {
      const items = await this.items(selected, definition, field);
      return items
        ? [
            [
              definition.name,
              oneOrMany(
                definition,
                items.map((item) => this.value(definition, item)),
              ),
            ] as const,
          ]
        : [];
    });
    const [path, labels, ...values] = await Promise.all([
      this.path(entity, field),
      label && this.items(selected, label, field),
      ...chosen,
    ]);
    return {
      entityType: entity.entityType,
      label: labels?.[0]?.value ?? null,
      locale: entity.language,
      path,
      versionId: String(entity.revisionId),
      ...Object.fromEntries(values.flat()),
    };
  }

  /** The canonical path; null for an entity that has no page. */
  async path(entity: Entity, field: Field): Promise<string | null> {
    return entity.definition.links.canonical ? this.router.pathOf(entity, field) : null;
  }

  /** A field's items, or those that the variant puts in their place. Null if the user may not view the field. */
  async items(
    { entity, variant }: Selected,
    { name }: FieldDefinition,
    field: Field,
  ): Promise<readonly Item[] | null> {
    const own = await this.fields.items(entity, name, field, field);
    return own && variant && Object.hasOwn(variant.fields, name) ? variant.fields[name]! : own;
  }

  /** Formatted text gains `processed`, which is safe HTML. */
  value(definition: FieldDefinition, item: Item): unknown {
    if (!definition.type.startsWith('text')) return plainValue(definition, item);
    const processed = (source: unknown): string | null =>
      typeof source === 'string' && source
        ? this.formats.process(source, item.format as string | undefined)
        : null;
    const summary = 'summary' in definition.properties && { summary_processed: processed(item.summary) };
    return { ...item, processed: processed(item.value), ...summary };
  }

  #key(entity: Entity, field: Field): string | undefined {
    const definition = this.models.of(entity)?.naturalKey;
    if (!definition || !this.access.allowsField(definition, 'view', field, entity)) return undefined;
    return entity.value<string | number>(definition.name)?.toString();
  }
}

export function oneOrMany({ cardinality }: FieldDefinition, values: readonly unknown[]): unknown {
  return cardinality === 1 ? (values[0] ?? null) : values;
}
