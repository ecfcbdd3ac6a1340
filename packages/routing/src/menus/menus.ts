import { type Field, inject } from 'drupelet';
import { type Entity, EntityLoader, Model } from 'drupelet/content';
import { LinkUris } from '../paths/link-uris.js';
import { Router, systemPathOf } from '../paths/router.js';
import { toQuery } from '../paths/spelling.js';
import type { Url } from '../paths/url.js';

const CONTENT = 'menu_link_content';
const DEEPEST = 20;

export interface MenuLink {
  /** `menu_link_content:` and a UUID, or the id that the model gives it. */
  readonly id: string;
  /** Empty at the top level. */
  readonly parent: string;
  readonly menu: string;
  readonly title: string;
  readonly description: string | null;
  readonly weight: number;
  readonly expanded: boolean;
  readonly attributes: Readonly<Record<string, unknown>>;
  readonly url: Url;
  /** False for a link that could have a translation in the language asked for, and has none. */
  readonly isTranslated: boolean;
}

export interface MenuElement {
  readonly link: MenuLink;
  readonly subtree: readonly MenuElement[];
}

type Unresolved = Omit<MenuLink, 'url'> & {
  readonly uri: string;
  readonly enabled: boolean;
  readonly query?: unknown;
  readonly fragment?: unknown;
};

/** Menu trees, of the model's links and of `menu_link_content` entities. */
export class Menus {
  /** @internal */
  constructor(
    @inject(Model) private readonly model: Model,
    @inject(EntityLoader) private readonly loader: EntityLoader,
    @inject(Router) private readonly router: Router,
    @inject(LinkUris) private readonly uris: LinkUris,
  ) {}

  /** The enabled links that the user may follow, each level by weight, title and id. Any other goes with its children. */
  async tree(menu: string, language: string, field: Field): Promise<MenuElement[]> {
    field.addCacheTags([`config:system.menu.${menu}`]);
    const [stored] = await this.loader.findBy(field, CONTENT, 'menu_name', [menu]);
    const all = [...this.#ofModel(menu, language), ...stored!.map((entity) => ofEntity(entity, language))];
    const ids = new Set(all.map(({ id }) => id));
    const children = new Map<string, MenuLink[]>();
    for (const link of await Promise.all(all.map((one) => this.#resolve(one, language, field)))) {
      // A link whose parent was deleted moves to the top.
      const parent = link && ids.has(link.parent) ? link.parent : '';
      if (link && !children.get(parent)?.push({ ...link, parent }))
        children.set(parent, [{ ...link, parent }]);
    }
    const below = (parent: string): MenuElement[] =>
      (children.get(parent) ?? []).sort(inOrder).map((link) => ({ link, subtree: below(link.id) }));
    return below('');
  }

  /** The first link to an entity, after those of its ancestors that the user may follow. Empty if there is none. */
  async trail(entity: Entity, field: Field): Promise<MenuLink[]> {
    const { language } = entity;
    const path = systemPathOf(entity);
    const found = await this.loader.findBy(field, CONTENT, 'link', [
      `entity:${entity.entityType}/${entity.id}`,
      `internal:${path}`,
      path,
    ]);
    const [own] = found
      .flat()
      .map((link) => ofEntity(link, language))
      .filter(({ enabled }) => enabled);
    if (!own) return [];
    const trail: MenuLink[] = [{ ...own, url: this.router.urlOf(entity, field) }];
    for (let id = own.parent, depth = 0; id && depth < DEEPEST; depth++) {
      const [stored] = id.startsWith(`${CONTENT}:`)
        ? await this.loader.loadByUuids(field, CONTENT, [id.slice(CONTENT.length + 1)])
        : [];
      const parent = stored
        ? ofEntity(stored, language)
        : this.#ofModel(own.menu, language).find((link) => link.id === id);
      const link = parent && (await this.#resolve(parent, language, field));
      if (link) trail.unshift(link);
      id = parent?.parent ?? '';
    }
    return trail;
  }

  #ofModel(menu: string, language: string): Unresolved[] {
    return (this.model.settings.menus?.[menu]?.links ?? []).map((link) => ({
      id: link.id,
      parent: link.parent ?? '',
      menu,
      title: link.translations?.[language]?.title ?? link.title,
      description: link.translations?.[language]?.description ?? link.description ?? null,
      weight: link.weight ?? 0,
      expanded: link.expanded ?? false,
      attributes: link.attributes ?? {},
      isTranslated: true,
      uri: link.url,
      enabled: link.enabled ?? true,
    }));
  }

  async #resolve(
    { uri, enabled, query, fragment, ...link }: Unresolved,
    language: string,
    field: Field,
  ): Promise<MenuLink | undefined> {
    const url = enabled ? await this.uris.urlOf(uri, language, field) : undefined;
    if (!url) return undefined;
    return {
      ...link,
      url: url.with({
        query: url.query || toQuery(query),
        fragment: url.fragment || (typeof fragment === 'string' ? encodeURI(fragment.toWellFormed()) : ''),
      }),
    };
  }
}

function ofEntity(stored: Entity, language: string): Unresolved {
  const entity = stored.inLanguage(language);
  const { attributes, query, fragment } = entity.value<Record<string, unknown>>('link', 'options') ?? {};
  return {
    id: `${CONTENT}:${entity.uuid}`,
    parent: entity.value<string>('parent') ?? '',
    menu: entity.value<string>('menu_name')!,
    title: entity.label ?? '',
    description: entity.value<string>('description') ?? null,
    weight: entity.value<number>('weight') ?? 0,
    expanded: entity.value<boolean>('expanded') ?? false,
    attributes: (attributes ?? {}) as MenuLink['attributes'],
    isTranslated: !entity.isTranslatable || entity.language === language,
    uri: entity.value<string>('link') ?? '',
    enabled: entity.published && entity.value('content_translation_status') !== false,
    query,
    fragment,
  };
}

function inOrder(a: MenuLink, b: MenuLink): number {
  const compare = (x: string, y: string): number => Number(x > y) - Number(x < y);
  return a.weight - b.weight || compare(a.title, b.title) || compare(a.id, b.id);
}
