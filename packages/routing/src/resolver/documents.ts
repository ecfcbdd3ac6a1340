import { type Field, inject } from 'drupelet';
import { Access, type Entity, type FieldDefinition, Fields, isReference, type Item } from 'drupelet/content';
import { Router } from '../paths/router.js';
import { decode } from '../paths/spelling.js';

/** An entity's translation, or a route map, as GROQ sees it. */
export interface RouteDocument {
  readonly _id: string;
  readonly _type: string;
  readonly [attribute: string]: unknown;
}

/** What a document has besides its entity's fields. */
export const OWN_ATTRIBUTES = ['_id', '_type', '_language', '_path'];

export interface Reading {
  readonly field: Field;
  /** The language of referenced entities, where they have it. */
  readonly locale: string;
  /** Other attributes are left out, so that nothing is loaded for them. */
  readonly reads: (name: string) => boolean;
  /** Is given the viewable target of each reference, by UUID. */
  readonly targets: Map<string, Entity>;
}

/** Shows entities as documents, with only what a field's user may view. */
export class Documents {
  constructor(
    @inject(Fields) private readonly fields: Fields,
    @inject(Access) private readonly access: Access,
    @inject(Router) private readonly router: Router,
  ) {}

  async of(entity: Entity, reading: Reading): Promise<RouteDocument> {
    const wanted = [...entity.fields.values()].filter(({ name }) => reading.reads(name));
    const hasPath = reading.reads('_path') && entity.definition.links.canonical !== undefined;
    const [path, ...attributes] = await Promise.all([
      hasPath ? this.router.pathOf(entity, reading.field) : undefined,
      ...wanted.map(async (definition) => {
        const values = await this.#values(entity, definition, reading);
        return values.length === 0
          ? []
          : [[definition.name, definition.cardinality === 1 ? values[0] : values] as const];
      }),
    ]);
    return {
      ...Object.fromEntries(attributes.flat()),
      _id: entity.uuid,
      _type: entity.bundle,
      _language: entity.language,
      ...(path !== undefined && { _path: decode(path)!.slice(1) }),
    };
  }

  async #values(
    entity: Entity,
    definition: FieldDefinition,
    { field, locale, targets }: Reading,
  ): Promise<unknown[]> {
    const items = (await this.fields.read(entity, definition.name, field)) ?? [];
    if (!isReference(definition)) return items.map((item) => plainValue(definition, item));
    const found = await this.fields.targets(entity, definition.name, items, field, { language: locale });
    const viewable = new Set(await this.access.filter(found, 'view', field));
    return items.flatMap(({ target_id, target_revision_id, ...rest }: Item, delta) => {
      const target = found[delta];
      if (!target || !viewable.has(target)) return [];
      targets.set(target.uuid, target);
      return { ...rest, _type: 'reference', _ref: target.uuid };
    });
  }
}

/** An item that is only a `value` or a `target_id` stands for that. Any other is an object of its properties. */
export function plainValue({ properties, mainProperty }: FieldDefinition, item: Item): unknown {
  return /^(value|target_id)$/.test(Object.keys(properties).join()) ? item[mainProperty] : { ...item };
}
