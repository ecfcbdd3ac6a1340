import { type Field, inject } from 'drupelet';
import { Model } from 'drupelet/content';
import { Lookups } from './lookups.js';
import { Router } from './router.js';
import { isExternal, type ParsedPath, parsePath } from './spelling.js';
import { SystemPaths } from './system-paths.js';
import { Url } from './url.js';

/** Reads the URIs of link fields and menu links, such as `entity:node/7` and `internal:/about`. */
export class LinkUris {
  constructor(
    @inject(Model) private readonly model: Model,
    @inject(Router) private readonly router: Router,
    @inject(SystemPaths) private readonly paths: SystemPaths,
    @inject(Lookups) private readonly lookups: Lookups,
  ) {}

  /** Undefined if it is malformed, or names a page that is gone or that the user may not view. */
  async urlOf(uri: string, language: string, field: Field): Promise<Url | undefined> {
    const url = await this.#read(uri, language, field);
    return url?.route && (await this.router.check(url, field)).status !== 200 ? undefined : url;
  }

  async #read(uri: string, language: string, field: Field): Promise<Url | undefined> {
    const [, scheme, rest = ''] = /^(?:(entity|internal|base|route):)?(.*)$/s.exec(uri)!;
    if (/^(<(nolink|none|button)>)?$/.test(rest)) return new Url({ target: '' });
    if (!scheme && isExternal(rest))
      return /^(https?|ftp|mailto|tel|sms):/i.test(rest) ? new Url({ target: rest }) : undefined;

    let path: string | undefined = rest.replace(/^<front>/, '/');
    if (scheme === 'entity') path = this.#entityPath(...(rest.split('/') as [string, string]));
    if (scheme === 'route' && !rest.startsWith('<front>')) {
      const [, entityType, id] = /^entity\.(\w+)\.canonical;\w+=(.+)$/.exec(rest) ?? [];
      path = entityType ? this.#entityPath(entityType, id!) : this.paths.page(rest.split(';')[0]!)?.path;
    }
    const parsed = path === undefined ? null : parsePath(path, this.model);
    if (!parsed) return undefined;
    if (/^[?#]/.test(path!)) return new Url({ target: '', query: parsed.query, fragment: parsed.fragment });
    const own = await this.#pageAt(parsed, parsed.language ?? language, field);
    // A link is written once, with the alias of one language, and is shown in all.
    return own.route || parsed.language
      ? own
      : (await this.#pageAt(parsed, this.model.defaultLanguage, field)).with({ language });
  }

  /** A link that names an alias stays with its page when the alias changes. */
  async #pageAt(parsed: ParsedPath, language: string, field: Field): Promise<Url> {
    const url = await this.router.locate(parsed, language, field);
    const redirect = url.route ? undefined : await this.lookups.redirectAt(parsed.path, '', language, field);
    if (!redirect?.value('automatic')) return url;
    return this.router.locate({ ...parsed, path: redirect.value<string>('target')! }, language, field);
  }

  #entityPath(type: string, id: string): string | undefined {
    return this.model.entityTypes.get(type)?.links.canonical?.replace('{id}', () => id);
  }
}
