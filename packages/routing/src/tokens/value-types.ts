import { formatDate, type Language, type Model } from 'drupelet/content';
import type { MenuLink } from '../menus/menus.js';
import type { Router } from '../paths/router.js';
import { decode, parsePath } from '../paths/spelling.js';
import { PathText, type TokenContext, type TokenType, tokenType } from './token-type.js';

const DATE_FORMATS = {
  short: 'm/d/Y - H:i',
  medium: 'D, m/d/Y - H:i',
  long: 'l, F j, Y - H:i',
  raw: 'U',
  html_date: 'Y-m-d',
  html_datetime: 'Y-m-d\\TH:i:sO',
  html_time: 'H:i:s',
  html_month: 'Y-m',
  html_year: 'Y',
};

/** Seconds since the epoch. */
export function dateType(model: Model): TokenType<number> {
  const as = (format: string) => (seconds: number) =>
    formatDate(seconds, format, model.settings.site?.timeZone);
  const named = Object.fromEntries(Object.entries(DATE_FORMATS).map(([name, format]) => [name, as(format)]));
  return tokenType(as(DATE_FORMATS.medium), named, (name, rest) =>
    name === 'custom' && rest.length > 0 ? { read: as(rest.join(':')), takesRest: true } : undefined,
  );
}

/** A path as `url_path` spells it, or an external URL. */
export function urlType(model: Model): TokenType<string> {
  const absolute = (path: string, { baseUrl, field }: TokenContext): string =>
    path.startsWith('/') ? (baseUrl ?? field.origin) + path : path;
  const bare = (path: string): PathText =>
    new PathText((parsePath(path, model)?.path ?? '').split('/').slice(1));
  return tokenType(absolute, {
    absolute,
    relative: (path) => new PathText(decode(path)?.split('/') ?? []),
    brief: (path, context) => absolute(path, context).replace(/^https?:\/\/|\/$/g, ''),
    path: (path) => new PathText(['', ...bare(path).segments]),
    alias: bare,
  });
}

export const languageType = tokenType<Language>(({ name }) => name, {
  name: ({ name }) => name,
  langcode: ({ id }) => id,
  prefix: ({ prefix }) => prefix,
  direction: ({ direction }) => direction,
});

/** A bundle or a menu. */
export const namedType = tokenType<{ id: string; label: string; description?: string }>(
  ({ label }) => label,
  {
    name: ({ label }) => label,
    'machine-name': ({ id }) => id,
    vid: ({ id }) => id,
    description: ({ description }) => description,
  },
);

export const listType: TokenType<readonly string[]> = tokenType<readonly string[]>(
  (items) => items.join(', '),
  {
    'join-path': (items) => new PathText(items),
    first: (items) => items[0],
    last: (items) => items.at(-1),
    count: (items) => items.length,
    reversed: { read: (items) => items.toReversed(), type: () => listType },
  },
  (name, rest) =>
    name === 'join' ? { read: (items) => items.join(rest.join(':')), takesRest: true } : undefined,
);

/** A link, after its ancestors. */
export function menuTrailType(model: Model, router: Router): TokenType<readonly MenuLink[]> {
  const title = (trail: readonly MenuLink[]): string | undefined => trail.at(-1)?.title;
  const some = (trail: readonly MenuLink[]): readonly MenuLink[] | null => (trail.length > 0 ? trail : null);
  const type: TokenType<readonly MenuLink[]> = tokenType(title, {
    title,
    url: {
      read: (trail, { field }) => router.generate(trail.at(-1)!.url, field),
      type: () => urlType(model),
    },
    parent: { read: (trail) => some(trail.slice(0, -1)), type: () => type },
    root: { read: (trail) => some(trail.slice(0, -1).slice(0, 1)), type: () => type },
    parents: { read: (trail) => trail.slice(0, -1).map((link) => link.title), type: () => listType },
    menu: {
      read: ([link]) => ({ id: link!.menu, label: model.settings.menus?.[link!.menu]?.label ?? link!.menu }),
      type: () => namedType,
    },
  });
  return type;
}
