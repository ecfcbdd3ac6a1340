import { type Field, inject } from 'drupelet';
import { Model, type ModelSettings } from 'drupelet/content';
import type { Route } from './url.js';

type Page = NonNullable<ModelSettings['pages']>[string];

/** Paths that no alias may take, besides those of routes. */
const RESERVED =
  /^\/(admin(\/|$)|(node\/add|user\/(login|logout|register|password))(\/|$)|(sites\/default|system)\/files\/|(sitemap(-[\w-]+)?\.xml|robots\.txt)$)/i;

/** The paths that a site has without any alias: those of entities, and the model's pages. */
export class SystemPaths {
  readonly #routes: { pattern: RegExp; isLoose: boolean; match: (id: string) => Route }[] = [];
  readonly #pages = new Map<string, Page & { path: string }>();
  readonly #templates = new Map<string, string>();

  constructor(@inject(Model) model: Model) {
    for (const type of model.entityTypes.values()) {
      for (const [rel, template] of Object.entries(type.links)) {
        if (!template.includes('{id}') || template.includes('{revision}')) continue;
        const isNumbered = type.idType === 'integer';
        const name = `entity.${type.id}.${rel.replaceAll('-', '_')}`;
        this.#templates.set(name, template);
        const match = (id: string): Route => ({
          name,
          entityType: type.id,
          id: isNumbered ? Number(id) : id,
        });
        this.#routes.push({
          pattern: toPattern(template, isNumbered ? '(\\d{1,15})' : '([^/]+)'),
          isLoose: false,
          match,
        });
      }
    }
    const pages = Object.entries(model.settings.pages ?? {});
    for (const [path, page] of pages.sort(([a], [b]) => Number(a.includes('{')) - Number(b.includes('{')))) {
      this.#routes.push({
        pattern: toPattern(path, '[^/]+'),
        isLoose: path.includes('{'),
        match: () => ({ name: page.route }),
      });
      this.#templates.set(page.route, this.#templates.has(page.route) ? '{several}' : path);
      this.#pages.set(page.route, { ...page, path });
    }
  }

  match(path: string): Route | undefined {
    for (const { pattern, match } of this.#routes) {
      const found = pattern.exec(path);
      if (found) return match(found[1]!);
    }
    return undefined;
  }

  /** The one spelling of a path that has matched a route: `/NODE/07` is `/node/7`. */
  spell({ name, id }: Route, path: string): string {
    const template = this.#templates.get(name)?.replace('{id}', () => String(id ?? '{id}'));
    return template === undefined || /\{\w+\}/.test(template) ? path : template;
  }

  /** Whether an alias here would hide something. A page with a placeholder would claim too much, and does not count. */
  isTaken(path: string): boolean {
    return (
      path === '/' ||
      RESERVED.test(path) ||
      this.#routes.some(({ pattern, isLoose }) => !isLoose && pattern.test(path))
    );
  }

  page(route: string): (Page & { path: string }) | undefined {
    return this.#pages.get(route);
  }

  allowsPage(route: string, field: Field): boolean {
    const { permission = true, roles } = this.#pages.get(route) ?? {};
    if (roles && !field.account.roles.some((role) => roles.includes(role))) return false;
    return typeof permission === 'boolean'
      ? permission
      : [permission].flat().some((name) => field.hasPermission(name));
  }
}

function toPattern(template: string, id: string): RegExp {
  const parts = template
    .split(/(\{\w+\})/)
    .map((part, at) => (at % 2 ? (part === '{id}' ? id : '[^/]+') : part.replace(/[^\w/]/g, '\\$&')));
  return new RegExp(`^${parts.join('')}$`, 'i');
}
