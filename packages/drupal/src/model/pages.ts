import type { ModelSettings } from 'drupelet/content';
import { at, filled, text } from '../php/values.js';
import type { Route } from '../site/routes.js';
import type { Site } from '../site/site.js';
import type { Row } from '../source/connection.js';

type Page = NonNullable<ModelSettings['pages']>[string];

const outline = (path: string): string => path.replace(/\{\w+\}/g, '{}');
/** Requirements that do not decide who may see a page. */
const NEUTRAL = /^([^_]|_(format|method|scheme|csrf_token|module_dependencies|content_type_format)$)/;

/**
 * The pages of views, and whatever other routes the menus, the aliases and the front page lead to.
 *
 * @param entityPaths The system paths of entities, which need no page.
 */
export async function pagesOf(
  site: Site,
  tree: readonly Row[],
  routes: ReadonlyMap<string, Route>,
  entityPaths: readonly string[],
): Promise<ModelSettings['pages']> {
  const taken = new Set(['/', ...entityPaths.map(outline)]);
  const candidates = [...routes.values()].filter(
    ({ name, path }) => !name.startsWith('<') && !taken.has(outline(path)),
  );
  const needed = new Set(tree.map((row) => text(row.route_name)));
  const patterns = candidates
    .flatMap(({ name, forms }) =>
      forms.map((form) => ({ name, holes: form.split('{').length, pattern: toPattern(form) })),
    )
    .sort((a, b) => a.holes - b.holes);
  const front = text(at(site.config.get('system.site'), 'page', 'front'));
  for (const path of [front ?? '/', ...(await aliasedPaths(site, entityPaths))])
    needed.add(patterns.find(({ pattern }) => pattern.test(path))?.name);

  const pages: Record<string, Page> = {};
  for (const route of candidates) {
    if (!needed.has(route.name) && (!route.name.startsWith('view.') || route.path.startsWith('/admin/')))
      continue;
    const page = { route: route.name, title: titleOf(site, route), ...accessOf(site, route) };
    for (const form of route.forms) pages[form] ??= page;
  }
  return filled(pages);
}

async function aliasedPaths({ source }: Site, entityPaths: readonly string[]): Promise<string[]> {
  if (!source.has('path_alias')) return [];
  const patterns = entityPaths.map((path) => path.replace(/\{\w+\}/g, '%'));
  const rows = await source.query(
    `select distinct [path:text] as name from {path_alias} where ${patterns.map(() => '[path:text] not like ?').join(' and ')}`,
    patterns,
  );
  return rows.flatMap(({ name }) => text(name) ?? []);
}

function toPattern(form: string): RegExp {
  const parts = form.split(/\{\w+\}/).map((part) => part.replace(/[^\w/]/g, '\\$&'));
  return new RegExp(`^${parts.join('[^/]+')}$`, 'i');
}

function titleOf({ config }: Site, { defaults }: Route): string | undefined {
  const displays = config.get(`views.view.${text(defaults.view_id)}`).display;
  const titleIn = (display = ''): string | undefined =>
    text(at(displays, display, 'display_options', 'title'));
  return titleIn(text(defaults.display_id)) ?? titleIn('default') ?? text(defaults._title);
}

/** In Drupal's notation, `a+b` asks for either and `a,b` for both. The model has only the first. */
function accessOf({ notes }: Site, { path, requirements }: Route): Pick<Page, 'permission' | 'roles'> {
  const access: Pick<Page, 'permission' | 'roles'> = {};
  const checks = Object.entries(requirements).filter(([name]) => !NEUTRAL.test(name));
  for (const [name, given] of checks) {
    const value = text(given) ?? String(given);
    const [isYes, anyOf] = [
      /^(true|1)$/i.test(value),
      value.includes(',') ? undefined : value.split('+').map((one) => one.trim()),
    ];
    if (name === '_access' && isYes) continue;
    if (name === '_permission' && anyOf) access.permission = anyOf.length > 1 ? anyOf : anyOf[0];
    else if (name === '_role' && anyOf && !access.roles) access.roles = anyOf;
    else if (name === '_user_is_logged_in' && !access.roles)
      access.roles = [isYes ? 'authenticated' : 'anonymous'];
    else {
      notes.checkLater(({ settings }) => {
        if (settings.pages?.[path]?.permission === false)
          notes.warn(
            'These pages are closed, because their access rules are in PHP, until you set their permission in model.yaml',
            path,
          );
      });
      return { permission: false };
    }
  }
  return checks.length > 0 ? access : { permission: false };
}
