const words = (list: string): string[] => list.split(' ');
const family = (id: string, name: string, list: string): [string, string][] =>
  words(list).map((suffix) => [`${id}_${suffix.replace(':', '_')}`, `${name}:${suffix}`]);

/** The ids of Drupal's Metatag module, with the name that each has in HTML. */
const NAMES = new Map<string, string>([
  ...words(
    'title description abstract keywords news_keywords robots author rights rating referrer generator canonical shortlink image_src prev next',
  ).map((name): [string, string] => [name, name]),
  ['canonical_url', 'canonical'],
  ...family(
    'og',
    'og',
    'title description type url site_name locale determiner updated_time video audio image image:url image:secure_url image:type image:width image:height image:alt',
  ),
  ...family(
    'article',
    'article',
    'author publisher section tag published_time modified_time expiration_time',
  ),
  ...family(
    'twitter_cards',
    'twitter',
    'title description site site:id creator creator:id image image:alt player label1 data1 label2 data2',
  ),
  ['twitter_cards_type', 'twitter:card'],
  ['fb_app_id', 'fb:app_id'],
  ['google_site_verification', 'google-site-verification'],
  ['facebook_domain_verification', 'facebook-domain-verification'],
  ['bing', 'msvalidate.01'],
  ['baidu', 'baidu-site-verification'],
  ['yandex', 'yandex-verification'],
  ['pinterest', 'p:domain_verify'],
]);

export const TAG_IDS: readonly string[] = [...NAMES.keys()];

/**
 * A meta tag's name in HTML; undefined if there is no such tag. It takes the Metatag module's ids, and any name
 * with a `:`, `.` or `-` in it as it is.
 *
 * @example
 * metaTagName('og_site_name'); // 'og:site_name'
 */
export function metaTagName(id: string): string | undefined {
  return NAMES.get(id) ?? (/^[a-z]\w*([:.-]\w+)+$/i.test(id) ? id.toLowerCase() : undefined);
}

export const isLink = (name: string): boolean => /^(canonical|shortlink|image_src|prev|next)$/.test(name);
export const isProperty = (name: string): boolean => /^(og|article|fb|profile|book|product):/.test(name);
export const isUrl = (name: string): boolean =>
  isLink(name) || /^(og|twitter):(url|image|video|audio|player)(:(secure_)?url)?$/.test(name);
