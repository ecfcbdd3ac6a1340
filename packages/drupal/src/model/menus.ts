import type { ModelSettings } from 'drupelet/content';
import { at, filled, number, record, text, truthy } from '../php/values.js';
import { pathOf, type Route } from '../site/routes.js';
import type { Site } from '../site/site.js';
import type { Row } from '../source/connection.js';
import { isOneOf } from '../source/source.js';

type Menus = NonNullable<ModelSettings['menus']>;
type Link = NonNullable<Menus[string]['links']>[number];
type Routes = ReadonlyMap<string, Route>;

/** Drupal makes one link of these two, by who is looking. Here each page's access decides which is shown. */
const SESSION_LINKS = { 'user.login': 'Log in', 'user.logout': 'Log out' };

/** The links of every menu but the one that leads through Drupal's own administration. */
export async function readMenuTree({ source }: Site): Promise<Row[]> {
  const rows = (await source.select('menu_tree')).filter((row) => text(row.menu_name) !== 'admin');
  return rows
    .flatMap((row): Row[] =>
      text(row.class)?.endsWith('LoginLogoutMenuLink')
        ? Object.entries(SESSION_LINKS).map(([id, label]) => ({ ...row, id, route_name: id, label }))
        : [row],
    )
    .sort((a, b) => (text(a.id)! < text(b.id)! ? -1 : 1));
}

/** Menus, with the links that views, modules and the profile define. Those that editors made are entities. */
export async function menusOf(site: Site, tree: readonly Row[], routes: Routes): Promise<Menus | undefined> {
  const menus: Menus = {};
  for (const [id, { label, description }] of site.config.below('system.menu')) {
    const rows = tree.filter(
      (row) => text(row.menu_name) === id && !text(row.id)!.startsWith('menu_link_content:'),
    );
    const links = rows.flatMap((row) => toLink(site, row, routes) ?? []);
    await translateInterface(site, links);
    menus[id] = { label: text(label), description: text(description), links: filled(links) };
  }
  return filled(menus);
}

function toLink({ source, config, notes }: Site, row: Row, routes: Routes): Link | undefined {
  const id = text(row.id)!;
  const read = (column: string): unknown =>
    source.decode(row[column], `the ${column} of the menu link "${id}"`);
  const name = text(row.route_name);
  const route = routes.get(name ?? '');
  const url = name?.startsWith('<')
    ? name
    : route
      ? pathOf(route, record(read('route_parameters')))
      : text(row.url);
  if (!url) return notes.skip('Menu links whose target Drupal works out in PHP', id);

  const { view_id: view, display_id: display } = record(read('metadata'));
  const wording = (language?: string): { title: string | undefined; description: string | undefined } => {
    const menu = at(
      config.get(`views.view.${text(view)}`, language),
      'display',
      text(display) ?? '',
      'display_options',
      'menu',
    );
    return { title: text(at(menu, 'title')), description: text(at(menu, 'description')) };
  };
  const translations = config.translations
    .map((language) => [language, wording(language)] as const)
    .filter(([, words]) => filled(words));
  return {
    id,
    title: wording().title ?? text(row.label ?? read('title')) ?? id,
    description: wording().description ?? text(read('description')),
    url,
    parent: text(row.parent),
    weight: number(row.weight) || undefined,
    enabled: truthy(row.enabled) ? undefined : false,
    expanded: truthy(row.expanded) || undefined,
    attributes: filled(record(at(read('options'), 'attributes'))),
    translations: filled(Object.fromEntries(translations)),
  };
}

/** The words of a link that code defines are translated with the interface. */
async function translateInterface({ source }: Site, links: readonly Link[]): Promise<void> {
  const coded = links.filter(({ id }) => !id.startsWith('views_view:'));
  const words = coded.flatMap(({ title, description }) => (description ? [title, description] : [title]));
  if (words.length === 0 || !source.has('locales_target')) return;
  const rows = await source.query(
    `select [source], [language], [translation] from {locales_source} s join {locales_target} t on s.lid = t.lid
      where [context:text] = '' and ${isOneOf('source', words)} order by [language:text]`,
    words,
  );
  for (const row of rows) {
    for (const link of coded) {
      const key = (['title', 'description'] as const).find((one) => link[one] === text(row.source));
      const language = text(row.language)!;
      if (key)
        link.translations = {
          ...link.translations,
          [language]: { ...link.translations?.[language], [key]: text(row.translation) },
        };
    }
  }
}
