import { isDeepStrictEqual } from 'node:util';
import { App, inject } from 'drupelet';
import {
  Entities,
  type Entity,
  EntityHook,
  type EntityViolation,
  type EntityWrite,
  fold,
  Model,
} from 'drupelet/content';
import { isNeutral, Lookups } from '../paths/lookups.js';
import { Router } from '../paths/router.js';
import { sortedQuery, tidyPath } from '../paths/spelling.js';
import { fromEntity, queryOf, type StoredRedirect, toValues } from './redirect.js';

/**
 * Holds every write of a redirect to three rules: it hides no page, it makes no loop, and it is no link of a chain.
 * A target that is an entity's page is stored as its system path, so it stays right when the alias changes.
 */
export class RedirectHook extends EntityHook {
  constructor(
    @inject(App) private readonly app: App,
    @inject(Entities) private readonly entities: Entities,
    @inject(Model) private readonly model: Model,
    @inject(Router) private readonly router: Router,
    @inject(Lookups) private readonly lookups: Lookups,
  ) {
    super();
  }

  override async validate({ before, after }: EntityWrite & { after: Entity }): Promise<EntityViolation[]> {
    if (after.entityType !== 'redirect') return [];
    const redirect = fromEntity(after);
    const { source, target, query } = redirect;
    const refuse = (path: string, code: string, message: string): EntityViolation[] => [
      { path, code, message },
    ];
    if (source !== tidyPath(source) || query !== sortedQuery(query))
      return refuse('source', 'invalid_format', 'The source must be a plain path.');
    const isUrl = /^https?:\/\/[^\s\p{Cc}]+$/iu.test(target) && URL.canParse(target);
    if ((!isUrl && target !== tidyPath(target)) || /\p{Cc}/u.test(target + redirect.suffix)) {
      return refuse('target', 'invalid_format', 'The target must be a path or an http(s) URL.');
    }

    const [rivals] = await this.entities.findBy('redirect', 'source', [source]);
    if (
      rivals!.some(
        (rival) =>
          rival.id !== after.id && rival.language === after.language && fromEntity(rival).query === query,
      )
    ) {
      return refuse('source', 'not_unique', `There is a redirect from ${source} already.`);
    }
    for (const language of this.#languagesOf(after)) {
      const isNewSource = source !== before?.value('source');
      if (isNewSource && (await this.#pageAt(source, language)))
        return refuse('source', 'hides_page', `${source} is a page of the site.`);
      if (!(await this.#destination(after, language)))
        return refuse('target', 'loop', `A redirect from ${source} to ${target} would make a loop.`);
    }
    return [];
  }

  override async afterWrite({ after }: EntityWrite): Promise<void> {
    if (after?.entityType !== 'redirect' || (await this.#straighten(after))) return;
    for (const earlier of (
      await this.entities.findBy('redirect', 'target', [after.value<string>('source')!])
    )[0]!) {
      await this.#straighten((await this.entities.load('redirect', earlier.id))!);
    }
  }

  /** Points a redirect at where it ends, if that is one place for all its languages. Gives whether it changed. */
  async #straighten(entity: Entity): Promise<boolean> {
    const stored = fromEntity(entity);
    const ends = await Promise.all(
      this.#languagesOf(entity).map((language) => this.#destination(entity, language)),
    );
    // Where only some languages have a page at the target, all of them are sent to that page.
    const moved = ends.filter((end) => end && !isDeepStrictEqual(end, stored));
    const [first] = moved;
    if (!first || !moved.every((end) => isDeepStrictEqual(end, first))) return false;
    await this.entities.update('redirect', entity.id, toValues(first));
    return true;
  }

  /** The redirect with the end of its chain as target; undefined if the chain comes back on itself. */
  async #destination(entity: Entity, requested: string): Promise<StoredRedirect | undefined> {
    let redirect = fromEntity(entity);
    const passed = new Set([entity.id]);
    while (redirect.target.startsWith('/')) {
      const language = redirect.targetLanguage ?? requested;
      const page = await this.#pageAt(redirect.target, language);
      if (page) return { ...redirect, target: page };
      const query = sortedQuery(queryOf(redirect.suffix));
      const isSelf =
        fold(redirect.target) === fold(redirect.source) &&
        [query, ''].includes(redirect.query) &&
        this.#languagesOf(entity).includes(language);
      const next = isSelf
        ? entity
        : await this.lookups.redirectAt(redirect.target, query, language, this.app.createField());
      if (!next) break;
      if (passed.has(next.id)) return undefined;
      passed.add(next.id);
      const { target, suffix, targetLanguage = redirect.targetLanguage, status } = fromEntity(next);
      const isPermanent = redirect.status === 301 || redirect.status === 308;
      redirect = {
        ...redirect,
        target,
        suffix: suffix || redirect.suffix,
        targetLanguage,
        status: isPermanent && ![301, 308].includes(status) ? status : redirect.status,
      };
    }
    return redirect;
  }

  /** The system path of what exists at a path, whether or not anyone may view it. */
  async #pageAt(path: string, language: string): Promise<string | undefined> {
    const { route, target } = await this.router.locate(
      { path, language, query: '', fragment: '' },
      language,
      this.app.createField(),
    );
    return route && (!route.entityType || (await this.entities.load(route.entityType, route.id!)))
      ? target
      : undefined;
  }

  #languagesOf(redirect: Entity): string[] {
    return isNeutral(redirect) ? [...this.model.languages.keys()] : [redirect.language];
  }
}
