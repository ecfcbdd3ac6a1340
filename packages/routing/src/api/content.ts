import { type Field, inject } from 'drupelet';
import { type Entity, type FieldDefinition, Fields, Files, isReference, type Item } from 'drupelet/content';
import { Links } from './links.js';
import { ContentModels } from './models.js';
import { oneOrMany, Records } from './records.js';
import { type Selected, Selector, type Wish } from './selection.js';

export interface ReferenceLimits {
  readonly maxDepth: number;
  readonly resolveMedia: boolean;
  readonly resolveEntities: boolean;
  /** How many referenced entities may be resolved. */
  readonly most: number;
}

export interface ResolvedField {
  readonly key: string;
  readonly type: string;
  readonly label: string;
  readonly required: boolean;
  readonly value: unknown;
  readonly order: number;
}

/** A referenced entity. Its value starts as its identity, and gains `path` and `fields` if it is resolved. */
interface Branch extends Selected {
  readonly value: Record<string, unknown>;
  readonly above: readonly Entity[];
}

interface Reading {
  readonly wish: Wish;
  readonly limits: ReferenceLimits;
  readonly field: Field;
}

/** Reads an entity's content, and then that of its references, one level at a time. */
export class ContentReader {
  constructor(
    @inject(ContentModels) private readonly models: ContentModels,
    @inject(Records) private readonly records: Records,
    @inject(Selector) private readonly selector: Selector,
    @inject(Links) private readonly links: Links,
    @inject(Fields) private readonly fields: Fields,
    @inject(Files) private readonly files: Files,
  ) {}

  async read(root: Selected, wish: Wish, limits: ReferenceLimits, field: Field): Promise<ResolvedField[]> {
    const reading = { wish, limits, field };
    const { fields, branches } = await this.#fieldsOf(root, [], reading);
    let level = branches;
    for (let depth = 1, left = limits.most; depth <= limits.maxDepth && level.length > 0; depth++) {
      const chosen = level.filter((branch) => isFollowed(branch, limits)).slice(0, left);
      left -= chosen.length;
      level = (await Promise.all(chosen.map((branch) => this.#resolve(branch, reading)))).flat();
    }
    return fields;
  }

  async #resolve(branch: Branch, reading: Reading): Promise<Branch[]> {
    const [path, { fields, branches }] = await Promise.all([
      this.records.path(branch.entity, reading.field),
      this.#fieldsOf(branch, branch.above, reading),
    ]);
    Object.assign(branch.value, {
      path,
      fields: Object.fromEntries(fields.map(({ key, value }) => [key, value])),
    });
    return branches;
  }

  async #fieldsOf(
    selected: Selected,
    above: readonly Entity[],
    reading: Reading,
  ): Promise<{ fields: ResolvedField[]; branches: Branch[] }> {
    const { entity } = selected;
    const read = (this.models.of(entity)?.fields ?? []).map(async (definition, order) => {
      const items = await this.records.items(selected, definition, reading.field);
      if (!items) return [];
      const branches = await this.#branches(entity, definition, items, [...above, entity], reading);
      const values = isReference(definition)
        ? branches.map(({ value }) => value)
        : await Promise.all(items.map((item) => this.#value(definition, item, reading)));
      const { name: key, label, required, targetBundles } = definition;
      const type = targetBundles?.length === 1 ? targetBundles[0]! : definition.type;
      return [
        { field: { key, type, label, required, value: oneOrMany(definition, values), order }, branches },
      ];
    });
    const all = (await Promise.all(read)).flat();
    return { fields: all.map(({ field }) => field), branches: all.flatMap(({ branches }) => branches) };
  }

  async #value(definition: FieldDefinition, item: Item, { wish, field }: Reading): Promise<unknown> {
    if (definition.type !== 'link') return this.records.value(definition, item);
    return {
      ...item,
      url: await this.links.urlOf(item.uri as string, this.selector.languages(wish.locale)[0]!, field),
    };
  }

  async #branches(
    host: Entity,
    definition: FieldDefinition,
    items: readonly Item[],
    above: readonly Entity[],
    { wish, limits, field }: Reading,
  ): Promise<Branch[]> {
    const takesDrafts = wish.version === 'latest' && !('target_revision_id' in definition.properties);
    const targets = await this.fields.targets(host, definition.name, items, field);
    const branches = targets.map(async (target, delta) => {
      // A part that is loaded again loses its host, and with it its access.
      const revision =
        target && takesDrafts && !target.host
          ? await this.selector.revision(target, 'latest', field)
          : target;
      const selected = await this.selector.select(revision, wish, field);
      if (!selected) return [];
      const { target_id, target_revision_id, ...properties } = items[delta]!;
      const file =
        selected.entity.entityType === 'file' &&
        limits.resolveMedia &&
        (await this.#file(selected.entity, field));
      return [
        {
          ...selected,
          above,
          value: { ...properties, ...this.records.identity(selected.entity, field), ...file },
        },
      ];
    });
    return (await Promise.all(branches)).flat();
  }

  async #file(file: Entity, field: Field): Promise<Record<string, unknown>> {
    const [uri, filename, mimeType, size] = await Promise.all(
      ['uri', 'filename', 'filemime', 'filesize'].map(
        async (name) => (await this.fields.items(file, name, field, field))?.[0]?.value ?? null,
      ),
    );
    return { url: typeof uri === 'string' ? this.files.url(uri, field) : null, filename, mimeType, size };
  }
}

/** A file is whole as it is, and a reference back to an entity above would never end. */
function isFollowed({ entity: { entityType, id }, above }: Branch, limits: ReferenceLimits): boolean {
  if (entityType === 'file' || above.some((other) => other.entityType === entityType && other.id === id))
    return false;
  return entityType === 'media' ? limits.resolveMedia : limits.resolveEntities;
}
