import { App, inject, readTextFile } from 'drupelet';
import { Entities, type Entity, Model } from 'drupelet/content';
import { isNeutral, Lookups } from '../paths/lookups.js';
import { encodePath, tidyPath, withPrefix } from '../paths/spelling.js';
import { SystemPaths } from '../paths/system-paths.js';
import { RoutingSettings } from '../settings.js';
import { csvRow, readRedirectsCsv } from './csv.js';
import { importRows } from './import-rows.js';
import { fromEntity, type StoredRedirect, toValues } from './redirect.js';
import { type Redirect, toStored } from './written.js';

export type { Redirect };

/** The site's redirects. Whatever is written, none hides a page, loops, or leads to another redirect. */
export class Redirects {
  /** @internal */
  constructor(
    @inject(App) private readonly app: App,
    @inject(Entities) private readonly entities: Entities,
    @inject(Model) private readonly model: Model,
    @inject(Lookups) private readonly lookups: Lookups,
    @inject(SystemPaths) private readonly paths: SystemPaths,
    @inject(RoutingSettings) private readonly settings: RoutingSettings,
  ) {}

  /**
   * Adds a redirect, in place of any from the same source.
   * @throws {ValidationError}
   */
  async add(redirect: Redirect): Promise<void> {
    const stored = this.#toStored(redirect);
    await this.entities.transaction(() => this.#save(stored, false));
  }

  /** Gives false if there was no such redirect. */
  async remove(source: string, language?: string): Promise<boolean> {
    const existing = await this.#find(this.#toStored({ source, target: '/', language }));
    return existing !== undefined && this.entities.delete('redirect', existing.id);
  }

  /** All enabled redirects, oldest first. */
  async *list(): AsyncGenerator<Redirect & { readonly status: number }> {
    for await (const page of this.entities.stream({ type: 'redirect' })) {
      const field = this.app.createField();
      yield* await Promise.all(
        page
          .filter(({ published }) => published)
          .map(async (entity) => {
            const { source, query, target, suffix, targetLanguage, status } = fromEntity(entity);
            const language = isNeutral(entity) ? undefined : entity.language;
            const alias = await this.lookups.aliasOf(
              target,
              targetLanguage ?? language ?? this.model.defaultLanguage,
              field,
            );
            const path = target.startsWith('/')
              ? encodePath(withPrefix(alias?.value<string>('alias') ?? target, targetLanguage, this.model))
              : target;
            return {
              source: encodePath(source) + (query && `?${query}`),
              target: path + suffix,
              status,
              language,
            };
          }),
      );
    }
  }

  /**
   * Adds every redirect of a CSV file, or none. Gives their number.
   * @throws {ConfigurationError} naming each row that is wrong.
   */
  async importCsv(file: string, { encoding }: { encoding?: string | undefined } = {}): Promise<number> {
    const rows = readRedirectsCsv(readTextFile(file, encoding), file);
    return this.entities.transaction(() =>
      importRows(
        rows,
        file,
        (redirect) => this.#toStored(redirect),
        (stored) => this.#save(stored, false),
      ),
    );
  }

  /** The lines of a CSV file that `importCsv` reads back. */
  async *exportCsv(): AsyncGenerator<string> {
    yield 'source,target,status,language\r\n';
    for await (const { source, target, status, language = '' } of this.list())
      yield csvRow([source, target, status, language]);
  }

  /** @internal An alias is gone: its path now leads to the page's system path, unless another page has it. */
  async leaveBehind(source: string, language: string, target: string): Promise<void> {
    const [holders] = await this.entities.findBy('path_alias', 'alias', [source]);
    const isTaken = holders!.some(
      (alias) =>
        alias.published && (alias.language === language || isNeutral(alias) || isNeutral({ language })),
    );
    const route = this.paths.match(target);
    const isGone = route?.entityType && !(await this.entities.load(route.entityType, route.id!));
    if (isTaken || isGone || source !== tidyPath(source) || this.paths.match(source)) return;
    await this.#save(
      { source, query: '', language, target, suffix: '', targetLanguage: undefined, status: 301 },
      true,
    );
  }

  /** @internal A path has become an alias, so redirects from it end. */
  async makeWayFor(alias: string, language: string): Promise<void> {
    for (const redirect of (await this.entities.findBy('redirect', 'source', [alias]))[0]!) {
      const isCovered =
        redirect.language === language || isNeutral({ language }) || this.model.languages.size === 1;
      if (isCovered) await this.entities.delete('redirect', redirect.id);
    }
  }

  /** @internal A page, or some of its translations, is gone: so are the redirects that its old aliases left. */
  async forget(target: string, languages: readonly string[] | undefined): Promise<void> {
    for (const redirect of (await this.entities.findBy('redirect', 'target', [target]))[0]!) {
      if (redirect.value('automatic') && (languages?.includes(redirect.language) ?? true))
        await this.entities.delete('redirect', redirect.id);
    }
  }

  async #find({ source, query, language }: StoredRedirect): Promise<Entity | undefined> {
    const [found] = await this.entities.findBy('redirect', 'source', [source]);
    return found!.find((entity) => entity.language === language && fromEntity(entity).query === query);
  }

  async #save(redirect: StoredRedirect, automatic: boolean): Promise<void> {
    const existing = await this.#find(redirect);
    const values = { ...toValues(redirect), automatic, enabled: true };
    if (existing) await this.entities.update('redirect', existing.id, values);
    else await this.entities.create('redirect', values, { language: redirect.language });
  }

  #toStored(redirect: Redirect): StoredRedirect {
    return toStored(redirect, this.model, this.settings.value.baseUrl);
  }
}
