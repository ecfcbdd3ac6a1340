import { App, type Field, inject } from 'drupelet';
import { Access, type Entity, escapeHtml, Model } from 'drupelet/content';
import { publicField, Router, type Template, type TokenSubject } from 'drupelet/routing';
import { SeoSettings } from '../settings.js';
import { Defaults, levelTag } from './defaults.js';
import { isLink, isProperty, isUrl } from './names.js';
import { OWN_FIELD, ownTags } from './own-tags.js';

/** One element of a page's head. Its values are plain text. */
export interface MetaTag {
  readonly tag: 'title' | 'meta' | 'link';
  readonly name?: string;
  readonly property?: string;
  /** Also the text of the title. */
  readonly content?: string;
  readonly rel?: string;
  readonly hreflang?: string;
  readonly href?: string;
}

export interface PageHead {
  readonly title: string | null;
  readonly description: string | null;
  readonly canonical: string | null;
  readonly robots: string | null;
  readonly tags: readonly MetaTag[];
  /** The tags as escaped HTML. */
  readonly html: string;
}

/** A page that the user may view. */
export interface Page {
  readonly entity?: Entity | undefined;
  /** As `url_path` spells it. */
  readonly path: string;
  readonly language: string;
  readonly title: string | null;
  readonly isFront?: boolean;
  /** Of a list, counted from 0 as in Drupal's `?page=`. */
  readonly number?: number;
}

/** What decides which tags a page has. */
type PageKind = Pick<Page, 'entity' | 'language' | 'isFront'>;

export class MetaTags {
  constructor(
    @inject(App) private readonly app: App,
    @inject(SeoSettings) private readonly settings: SeoSettings,
    @inject(Defaults) private readonly defaults: Defaults,
    @inject(Router) private readonly router: Router,
    @inject(Access) private readonly access: Access,
    @inject(Model) private readonly model: Model,
  ) {}

  async pageOf(entity: Entity, field: Field): Promise<Page> {
    const label = entity.fields.get(entity.definition.keys.label ?? '');
    const isNamed = label && this.access.allowsField(label, 'view', publicField(this.app, field), entity);
    return {
      entity,
      path: await this.router.pathOf(entity, field),
      language: entity.language,
      title: isNamed ? entity.label : null,
    };
  }

  async headOf(page: Page, field: Field): Promise<PageHead> {
    const { baseUrl } = this.settings.value;
    const { entity, language, title, number = 0 } = page;
    const subject: TokenSubject = {
      entity,
      language,
      baseUrl,
      page: { title, path: page.path + (number > 0 ? `?page=${number}` : ''), number: number + 1 },
    };
    const [rendered, alternates] = await Promise.all([
      Promise.all(
        [...this.#templates(page, field)].map(
          async ([name, template]) =>
            [name, this.#tidy(name, await template.render(subject, field))] as const,
        ),
      ),
      entity && number === 0 ? this.#alternates(entity, field) : [],
    ]);
    const values = new Map(rendered.filter(([, value]) => value));
    if (number > 0 && !isNoIndex(values.get('robots')))
      values.set(
        'robots',
        /\bnofollow\b/i.test(values.get('robots') ?? '') ? 'noindex, nofollow' : 'noindex, follow',
      );

    const tags = [...[...values].map(([name, value]) => toTag(name, value)), ...alternates];
    const valueOf = (name: string): string | null => values.get(name) ?? null;
    return {
      title: valueOf('title'),
      description: valueOf('description'),
      canonical: valueOf('canonical'),
      robots: valueOf('robots'),
      tags,
      html: tags.map(toHtml).join('\n'),
    };
  }

  async isIndexable(page: PageKind, field: Field): Promise<boolean> {
    const { entity, language } = page;
    return !isNoIndex(await this.#templates(page, field).get('robots')?.render({ entity, language }, field));
  }

  #templates({ entity, language, isFront = false }: PageKind, field: Field): Map<string, Template> {
    const levels = this.defaults.levelsOf(entity, isFront);
    field.addCacheTags(levels.map(levelTag));
    const templates = this.defaults.merged(levels, language);
    const hasOwn =
      entity?.value(OWN_FIELD) !== undefined &&
      this.access.allowsField(entity.fields.get(OWN_FIELD)!, 'view', publicField(this.app, field), entity);
    for (const [name, template] of hasOwn ? ownTags(this.defaults, entity) : [])
      templates.set(name, template);
    return templates;
  }

  /** An empty token leaves its separator behind; a URL must be absolute, and one that a crawler can follow. */
  #tidy(name: string, text: string): string {
    const value = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
    if (!isUrl(name)) return value.replace(/^([|–-] )+|( [|–-])+$|^[|–-]$/g, '');
    const url = /^\/(?!\/)/.test(value) ? this.settings.value.baseUrl + value : value;
    return /^https?:\/\//i.test(url) && URL.canParse(url) ? new URL(url).href : '';
  }

  async #alternates(entity: Entity, field: Field): Promise<MetaTag[]> {
    if (this.model.languages.size < 2) return [];
    const translations = entity.languages
      .filter((language) => this.model.languages.has(language))
      .map((language) => entity.inLanguage(language));
    const open = await this.access.filter(
      translations.filter(({ published }) => published),
      'view',
      publicField(this.app, field),
    );
    const links = await Promise.all(
      open.map(async (one) => ({
        hreflang: one.language,
        href: this.settings.value.baseUrl + (await this.router.pathOf(one, field)),
      })),
    );
    const fallback =
      links.length > 1
        ? [
            {
              ...(links.find(({ hreflang }) => hreflang === this.model.defaultLanguage) ?? links[0]),
              hreflang: 'x-default',
            },
          ]
        : [];
    return [...links, ...fallback].map((link) => ({ tag: 'link', rel: 'alternate', ...link }));
  }
}

function isNoIndex(robots = ''): boolean {
  return /\bnoindex\b|(^|,)\s*none\b/i.test(robots);
}

function toTag(name: string, value: string): MetaTag {
  if (name === 'title') return { tag: 'title', content: value };
  if (isLink(name)) return { tag: 'link', rel: name, href: value };
  return { tag: 'meta', [isProperty(name) ? 'property' : 'name']: name, content: value };
}

function toHtml({ tag, ...attributes }: MetaTag): string {
  if (tag === 'title') return `<title>${escapeHtml(attributes.content!)}</title>`;
  return `<${tag} ${Object.entries(attributes)
    .map(([name, value]) => `${name}="${escapeHtml(value)}"`)
    .join(' ')}>`;
}
