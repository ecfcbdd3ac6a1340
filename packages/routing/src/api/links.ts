import { type Field, inject } from 'drupelet';
import { Model } from 'drupelet/content';
import { Router } from '../paths/router.js';
import { parsePath, suffixOf } from '../paths/spelling.js';

/** Turns the URI of a link field into something that a browser can follow. */
export class Links {
  constructor(
    @inject(Model) private readonly model: Model,
    @inject(Router) private readonly router: Router,
  ) {}

  /** Null for a link that leads nowhere, or to a page that the user may not view. */
  async urlOf(uri: string, language: string, field: Field): Promise<string | null> {
    if (/^(https?|ftp|mailto|tel|sms):/i.test(uri)) return uri;
    const [, type, id = ''] = /^entity:(\w+)\/(.+)$/s.exec(uri) ?? [];
    const path = type
      ? this.model.entityTypes.get(type)?.links.canonical?.replace('{id}', () => id)
      : uri.replace(/^(internal|base):|^route:(?=<)/, '').replace(/^<front>/, '/');
    const parsed = path && !path.startsWith('<') ? parsePath(path, this.model) : null;
    if (!parsed) return null;
    if (/^[?#]/.test(path!)) return suffixOf(parsed);
    let url = await this.router.locate(parsed, parsed.language ?? language, field);
    // A link is written once, with the alias of one language, and is shown in all.
    if (!url.route && !parsed.language)
      url = (await this.router.locate(parsed, this.model.defaultLanguage, field)).with({ language });
    if (url.route && (await this.router.check(url, field)).status !== 200) return null;
    return this.router.generate(url, field);
  }
}
