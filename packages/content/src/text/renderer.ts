import type { Field, MaybePromise } from 'drupelet';
import type { Entity } from '../entities/entity.js';
import type { FieldItem, Fields } from '../entities/fields.js';
import type { Files } from '../files/files.js';
import { type FieldDefinition, isReference } from '../model/definitions.js';
import { escapeHtml, isSafeUrl } from './dom.js';

/** Makes the HTML of `entity_rendered`. Replace the service to use templates of your own. */
export abstract class EntityRenderer {
  /** The user may view the entity. Read its fields with `Fields`, which checks each. */
  abstract render(entity: Entity, mode: string, field: Field): MaybePromise<string>;
}

const MOST_NESTING = 5;

/** Plain markup: the label, then the view mode's fields. Paragraphs and media are nested; other references are named. */
export class PlainRenderer extends EntityRenderer {
  constructor(
    private readonly fields: Fields,
    private readonly files: Files,
  ) {
    super();
  }

  async render(entity: Entity, mode: string, field: Field, depth = 0): Promise<string> {
    const { viewModes } = entity.definition.bundles.get(entity.bundle) ?? {};
    const configured = [...entity.fields.values()].filter(
      ({ origin, type }) => origin === 'bundle' && type !== 'layout_section',
    );
    const names =
      viewModes?.[mode]?.fields ?? viewModes?.default?.fields ?? configured.map(({ name }) => name);
    const labelKey = entity.definition.keys.label;
    const [label, ...parts] = await Promise.all([
      depth === 0 && labelKey ? this.#items(entity, labelKey, field, depth) : [],
      ...names.map((name) =>
        name === labelKey ? Promise.resolve([]) : this.#items(entity, name, field, depth),
      ),
    ]);
    const blocks = parts.map((items, at) =>
      items.length > 0
        ? `<div class="field field--${escapeHtml(names[at]!)}">${items.map((item) => `<div>${item}</div>`).join('')}</div>`
        : '',
    );
    const classes = escapeHtml(`${entity.entityType} ${entity.entityType}--${entity.bundle}`);
    return `<article class="${classes}" lang="${escapeHtml(entity.language)}">${label[0] ? `<h2>${label[0]}</h2>` : ''}${blocks.join('')}</article>`;
  }

  async #items(entity: Entity, name: string, field: Field, depth: number): Promise<string[]> {
    const definition = entity.fields.get(name);
    if (!definition) return [];
    if (!isReference(definition))
      return ((await this.fields.read(entity, name, field)) ?? []).map((item) =>
        renderItem(definition, item),
      );
    const targets = await this.fields.references(entity, name, field);
    return Promise.all(
      targets.map(async (target) => {
        const isNamed = await this.fields.read(target, target.definition.keys.label ?? '', field);
        const label = isNamed ? escapeHtml(target.label ?? '') : '';
        if (target.entityType !== 'file') {
          const isNested =
            (target.definition.hosted || target.entityType === 'media') && depth < MOST_NESTING;
          return isNested ? this.render(target, 'default', field, depth + 1) : label;
        }
        const url = escapeHtml(this.files.url(target.value<string>('uri')!, field) ?? '');
        const alt = entity.get(name).find((item) => item.target_id === target.id)?.alt as string | undefined;
        return definition.type === 'image'
          ? `<img src="${url}" alt="${escapeHtml(alt ?? '')}">`
          : `<a href="${url}">${label}</a>`;
      }),
    );
  }
}

function renderItem({ type, mainProperty }: FieldDefinition, item: FieldItem): string {
  if (type.startsWith('text')) return (item.processed as string | null) ?? '';
  const value = item[mainProperty] as string | number | boolean | object;
  if (type !== 'link') return typeof value === 'object' ? '' : escapeHtml(String(value));
  const href = (value as string).replace(/^internal:/, '').replace(/^(entity|base):\/?/, '/');
  const title = escapeHtml((item.title as string | undefined) || href);
  return isSafeUrl(href) ? `<a href="${escapeHtml(href)}">${title}</a>` : title;
}
