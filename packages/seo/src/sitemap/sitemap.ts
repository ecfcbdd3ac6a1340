import type { App, Field } from 'drupelet';
import {
  Access,
  ChangeLog,
  Entities,
  type Entity,
  type EntityId,
  escapeHtml,
  formatDate,
  Model,
} from 'drupelet/content';
import { Router } from 'drupelet/routing';
import { type PageSet, toPageSet } from '../bundles.js';
import { MetaTags } from '../metatags/meta-tags.js';
import { type Hints, SeoSettings, type SitemapSettings } from '../settings.js';
import { indexable, indexablePages } from './pages.js';

/** As small as the lots of `Entities.stream`, which keeps the memory low. */
const LOT = 80;
const HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n';
const NAMESPACE = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"';
/** The protocol's bound. */
const LONGEST_URL = 2047;

type Source = PageSet & Hints;

/** One URL: a custom link, or a translation, of which only its identity is kept. */
type Listed =
  | { readonly path: string; readonly hints: Hints }
  | { readonly source: Source; readonly id: EntityId; readonly language: string };

/**
 * One sitemap, as the anonymous user sees the site. Which pages it lists is worked out again after each write;
 * their URLs and dates are read while the response is sent.
 */
export class Sitemap {
  readonly #sources: readonly Source[];
  readonly #baseUrl: string;
  #listing: { head: number; entries: Promise<Listed[]> } | undefined;

  constructor(
    private readonly app: App,
    readonly path: string,
    private readonly settings: SitemapSettings,
    place: string,
  ) {
    const { priority, changefreq } = settings;
    const sources = settings.bundles.map(({ bundle, ...hints }) => ({
      priority,
      changefreq,
      ...hints,
      ...toPageSet(bundle, app.get(Model), place),
    }));
    // A bundle that is named wins over its type as a whole.
    this.#sources = sources.sort((a, b) => Number(!a.bundles) - Number(!b.bundles));
    this.#baseUrl = app.get(SeoSettings).value.baseUrl;
  }

  /** The XML of the whole sitemap, of its index, or of one page of it, counted from 1. Undefined past the end. */
  async render(page: number | undefined): Promise<AsyncIterable<string> | Iterable<string> | undefined> {
    const entries = await this.#entries();
    const { maxUrls } = this.settings;
    const pages = Math.max(1, Math.ceil(entries.length / maxUrls));
    if (page === undefined) return pages > 1 ? this.#index(pages) : this.#urlSet(entries);
    return page >= 1 && page <= pages
      ? this.#urlSet(entries.slice((page - 1) * maxUrls, page * maxUrls))
      : undefined;
  }

  async #entries(): Promise<Listed[]> {
    const head = await this.app.get(ChangeLog).head();
    if (this.#listing?.head !== head) {
      const entries = this.#list();
      this.#listing = { head, entries };
      entries.catch(() => (this.#listing = undefined));
    }
    return this.#listing.entries;
  }

  async #list(): Promise<Listed[]> {
    const { app, settings } = this;
    const router = app.get(Router);
    const field = app.createField();
    const links = new Map<string, Listed>();
    const linked = new Set<string>();
    for (const { path, ...hints } of settings.links) {
      const { status, url, entity } = await router.match(path, field);
      // A path that is unknown here may be one of the front end's own.
      if (!url || url.isExternal || (url.route && status !== 200)) continue;
      const page = { entity, language: entity?.language ?? url.language!, isFront: url.target === '/' };
      if (url.route && !(await app.get(MetaTags).isIndexable(page, field))) continue;
      if (entity && url.target !== '/') linked.add(entity.cacheKey);
      const spelled = url.route
        ? await router.generate(url.with({ fragment: '' }), field)
        : new URL(path, this.#baseUrl).href.slice(new URL(this.#baseUrl).origin.length);
      links.set(spelled, {
        path: spelled,
        hints: { priority: settings.priority, changefreq: settings.changefreq, ...hints },
      });
    }

    const entries = [...links.values()];
    for (const source of this.#sources) {
      const isOwn = ({ entityType, bundle, cacheKey }: Entity): boolean =>
        !linked.has(cacheKey) &&
        this.#sources.find(
          (other) => other.entityType === entityType && (other.bundles?.includes(bundle) ?? true),
        ) === source;
      for await (const { pages } of indexablePages(app, source)) {
        for (const { id, language } of pages.filter(isOwn)) entries.push({ source, id, language });
      }
    }
    return entries;
  }

  *#index(pages: number): Generator<string> {
    yield `${HEAD}<sitemapindex ${NAMESPACE}>\n`;
    for (let page = 1; page <= pages; page++)
      yield `<sitemap><loc>${escapeHtml(`${this.#baseUrl}${this.path}?page=${page}`)}</loc></sitemap>\n`;
    yield '</sitemapindex>\n';
  }

  async *#urlSet(entries: readonly Listed[]): AsyncGenerator<string> {
    yield `${HEAD}<urlset ${NAMESPACE} xmlns:xhtml="http://www.w3.org/1999/xhtml">\n`;
    yield entries.map((entry) => ('path' in entry ? this.#url(entry.path, entry.hints) : '')).join('');
    for (const source of this.#sources) {
      const own = entries.filter((entry) => 'source' in entry).filter((entry) => entry.source === source);
      for (let start = 0; start < own.length; start += LOT)
        yield await this.#urlsOf(source, own.slice(start, start + LOT));
    }
    yield '</urlset>\n';
  }

  async #urlsOf(source: Source, entries: readonly { id: EntityId; language: string }[]): Promise<string> {
    const { app } = this;
    const [router, field] = [app.get(Router), app.createField()];
    const entities = await app
      .get(Entities)
      .loadMany(source.entityType, [...new Set(entries.map(({ id }) => id))]);
    const pages = await Promise.all(
      (await indexable(app, entities, field)).map(async (entity) => ({
        entity,
        path: await router.pathOf(entity, field),
      })),
    );
    const byId = new Map<EntityId, typeof pages>();
    for (const page of pages) if (!byId.get(page.entity.id)?.push(page)) byId.set(page.entity.id, [page]);

    const urls = entries.map(({ id, language }) => {
      const translations = byId.get(id) ?? [];
      const page = translations.find(({ entity }) => entity.language === language);
      const alternates =
        translations.length < 2
          ? []
          : translations.map(({ entity, path }) => [entity.language, path] as const);
      return page ? this.#url(page.path, source, this.#changedOf(page.entity, field), alternates) : '';
    });
    return urls.join('');
  }

  #changedOf(entity: Entity, field: Field): number | undefined {
    const definition = entity.fields.get('changed');
    const isPublic = definition && this.app.get(Access).allowsField(definition, 'view', field, entity);
    return isPublic ? entity.value<number>('changed') : undefined;
  }

  #url(
    path: string,
    { changefreq, priority }: Hints,
    changed?: number,
    alternates: readonly (readonly [string, string])[] = [],
  ): string {
    if (this.#baseUrl.length + path.length > LONGEST_URL) return '';
    const parts = [
      `<loc>${escapeHtml(this.#baseUrl + path)}</loc>`,
      typeof changed === 'number' && `<lastmod>${formatDate(changed, 'c')}</lastmod>`,
      changefreq && `<changefreq>${changefreq}</changefreq>`,
      priority !== undefined && `<priority>${priority.toFixed(2).replace(/0$/, '')}</priority>`,
      ...alternates.map(
        ([language, other]) =>
          `<xhtml:link rel="alternate" hreflang="${escapeHtml(language)}" href="${escapeHtml(this.#baseUrl + other)}"/>`,
      ),
    ];
    return `<url>${parts.filter(Boolean).join('')}</url>\n`;
  }
}
