import { andThen, App, defineProducer } from 'drupelet';
import { Model } from 'drupelet/content';
import { Router, Url } from 'drupelet/routing';

/** Where a redirect leads, with where it was found. */
export class RedirectUrl extends Url {
  // A `Url` freezes itself, which leaves a subclass only private fields.
  readonly #redirect: readonly [source: string, code: number, destination: Url];

  constructor(source: string, code: number, destination: Url) {
    super(destination);
    this.#redirect = [source, code, destination];
  }

  get source(): string {
    return this.#redirect[0];
  }

  get code(): number {
    return this.#redirect[1];
  }

  get destination(): Url {
    return this.#redirect[2];
  }
}

// The `routing` module is optional: without it, no field calls these producers.
const services = { app: App, model: Model };
const url = { type: 'any' } as const;

export const matchRoute = defineProducer({
  id: 'auto_route',
  description: 'The URL of a path, or of the redirect from it. Null if it is unknown or denied.',
  consumes: { path: { type: 'string' } },
  produces: 'url',
  services,
  async resolve({ path }, field, { app }) {
    if (/^https?:\/\//i.test(path) && URL.canParse(path)) return new Url({ target: path });
    const { status, url, redirect } = await app.get(Router).match(path, field);
    // A redirect may lead to a page that only the front end knows, but not to an entity that is gone or hidden.
    if (!url || (status !== 200 && (!redirect || url.route))) return null;
    if (url.language !== undefined) field.setContextLanguage(url.language);
    return redirect ? new RedirectUrl(path, redirect, url) : url;
  },
});

export const translateUrl = defineProducer({
  id: 'auto_url_translate',
  description: 'A URL in another language; null if the user may not go there.',
  consumes: { url, language: { type: 'string' } },
  produces: 'url',
  services,
  async resolve({ url, language }, field, { app }) {
    const translated = (url as Url).with({ language });
    const isOpen = !translated.route || (await app.get(Router).check(translated, field)).status === 200;
    return isOpen ? translated : null;
  },
});

export const pathAlias = defineProducer({
  id: 'auto_url_alias',
  description: 'The alias of a URL, or else its system path: decoded, and without a language prefix.',
  consumes: { url },
  produces: 'string',
  services,
  resolve({ url }, field, { app, model }) {
    const bare = (url as Url).with({ query: '', fragment: '', absolute: false });
    const language = model.languages.get(bare.language ?? field.language ?? '');
    const { prefix } = language ?? model.language(model.defaultLanguage);
    return andThen(
      app.get(Router).generate(bare, field),
      (path) => path && (decodeURIComponent(path).slice(prefix ? prefix.length + 1 : 0) || '/'),
    );
  },
});

export const linkUrl = defineProducer({
  id: 'auto_link_url',
  description:
    'Where the URI of a link field leads; null if the user may not go there, or it could run a script.',
  consumes: { uri: { type: 'string' } },
  produces: 'url',
  services,
  async resolve({ uri }, field, { app, model }) {
    if (/^(https?|ftp|mailto|tel|sms):/i.test(uri)) return new Url({ target: uri });
    if (/^route:<(nolink|none|button)>$/.test(uri)) return new Url({ target: '' });
    const path = pathOfLink(uri, model);
    if (path === undefined) return null;
    const [, query, fragment] = /^(?:\?([^#]*))?(?:#(.*))?$/s.exec(path) ?? [];
    if (query ?? fragment) return new Url({ target: '', query, fragment });

    const router = app.get(Router);
    const { language } = field;
    let { status, url } = await router.match(path, field, { language });
    // A link is written once, with the alias of one language, and is shown in all.
    if (url && !url.route && url.language !== model.defaultLanguage) {
      const original = await router.match(path, field, { language: model.defaultLanguage });
      if (original.url?.route) ({ status, url } = await router.check(original.url.with({ language }), field));
    }
    return url && (status === 200 || !url.route) ? url : null;
  },
});

function pathOfLink(uri: string, model: Model): string | undefined {
  const [, type, id, suffix] = /^entity:(\w+)\/([^?#]+)(.*)$/s.exec(uri) ?? [];
  if (type)
    return model.entityTypes
      .get(type)
      ?.links.canonical?.replace('{id}', () => id!)
      .concat(suffix!);
  if (uri === 'route:<front>') return '/';
  return /^(?:internal:|base:|(?=\/))(.*)$/s.exec(uri)?.[1];
}

export const urlProducers = [matchRoute, translateUrl, pathAlias, linkUrl];
