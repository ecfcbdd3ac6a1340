import type { Resolver } from 'drupelet';
import { builder, type Feed, fromArguments, type Identity, joinId } from '../feeds/feed.js';
import type { Declared } from '../feeds/read.js';
import type { Tracker } from '../tracking/tracker.js';
import type { Outline } from './outline.js';

/** A generated field. */
export interface Addition {
  readonly type: string;
  readonly name: string;
  /** What follows the name in SDL. */
  readonly signature: string;
  readonly resolver: Resolver;
}

type Row = readonly [name: string, signature: string, resolver: Resolver];

const PAGE_SIZE = 10;

/** The fields that the extension adds. Of the older ones, a type keeps any that it declares itself. */
export function additionsFor(
  outline: Outline,
  declared: readonly Declared[],
  tracker: Tracker,
  legacyNames: boolean,
): Addition[] {
  const on = (type: string, rows: readonly Row[]): Addition[] =>
    rows.map(([name, signature, resolver]) => ({ type, name, signature, resolver }));
  const all = [
    ...declared.flatMap(({ feed, items, hasStringFields }) => [
      ...(legacyNames ? ['_', ''] : ['_']).flatMap((prefix) => [
        ...on(outline.queryType, rootFields(feed, prefix, tracker)),
        ...on(feed.typeName, itemFields(feed, prefix)),
      ]),
      ...(hasStringFields ? on(feed.typeName, stringFields(feed)) : []),
      ...(items ? on(feed.typeName, [menuItems(items)]) : []),
      ...(items ? on(items.type, [property('id', 'String!'), property('parent', 'String!')]) : []),
    ]),
    ...[...outline.types.keys()]
      .filter((type) => type !== outline.subscriptionType)
      .flatMap((type) => on(type, [['_original_typename', ': String!', builder.fromValue(type)]])),
  ];
  const isFree = ({ type, name }: Addition): boolean =>
    !outline.types.get(type)?.fields.some((field) => field.name.value === name);
  return [...new Map(all.filter(isFree).map((one) => [`${one.type}.${one.name}`, one])).values()];
}

/** The fields below an item take its language. */
function inOwnLanguage(feed: Feed): Resolver {
  const language = builder.callback((item) => {
    const code = item === null ? undefined : feed.identify(item).language;
    return code === 'und' || code === 'zxx' ? null : code;
  });
  return builder.produce('directive_language', { value: builder.fromParent(), language });
}

function rootFields(feed: Feed, prefix: string, tracker: Tracker): Row[] {
  const { typeName } = feed;
  const served = (...steps: Resolver[]): Resolver =>
    builder.compose(builder.tap(fromArguments((_args, field) => tracker.beforeRead(field))), ...steps);
  const list = fromArguments<{ offset?: number | null; limit?: number | null }>(({ offset, limit }, field) =>
    feed.list({ offset: Math.max(0, offset ?? 0), limit: Math.max(0, limit ?? PAGE_SIZE) }, field),
  );
  const language = inOwnLanguage(feed);
  const rows: Row[] = [
    [`${prefix}load${typeName}`, `(id: String!): ${typeName}`, served(feed.load(false), language)],
    [
      `${prefix}query${typeName}s`,
      `(offset: Int, limit: Int): [${typeName}]!`,
      served(list, builder.map(language)),
    ],
  ];
  if (!feed.hasRevisions) return rows;
  const signature = `(id: String!, revision: String!): ${typeName}`;
  return [...rows, [`${prefix}load${typeName}Revision`, signature, served(feed.load(true), language)]];
}

function itemFields(feed: Feed, prefix: string): Row[] {
  const read = (pick: (identity: Identity) => unknown): Resolver =>
    builder.callback((item) => pick(feed.identify(item)));
  const key = prefix ? 'drupalId' : 'legacyId';
  const rows: Row[] = [
    [`${prefix}id`, ': String!', read((identity) => joinId(feed, identity[key], identity.language))],
    [`${prefix}drupalId`, ': String!', read((identity) => identity[key])],
  ];
  if (!feed.translatable) return rows;
  const translations = builder.callback((item, _args, _context, _info, field) =>
    feed.translationsOf(item, field),
  );
  return [
    ...rows,
    [`${prefix}langcode`, ': String!', read(({ language }) => language)],
    [`${prefix}defaultTranslation`, ': Boolean!', read(({ isDefault }) => isDefault)],
    [
      `${prefix}translations`,
      `: [${feed.typeName}!]!`,
      builder.compose(translations, builder.map(inOwnLanguage(feed))),
    ],
  ];
}

function property(name: string, type: string): Row {
  return [name, `: ${type}`, builder.fromPath(name)];
}

function stringFields({ typeName }: Feed): Row[] {
  return [
    property('source', 'String!'),
    property('context', 'String'),
    property('translations', `[${typeName}Translation]`),
  ];
}

function menuItems({ type, maxLevel }: NonNullable<Declared['items']>): Row {
  const inputs = { menu: builder.fromParent(), max_level: builder.fromValue(maxLevel) };
  return ['items', `: [${type}!]!`, builder.produce('menu_items', inputs)];
}
