import { type App, ConfigurationError } from 'drupelet';
import { type ConstDirectiveNode, valueFromASTUntyped } from 'graphql';
import { z } from 'zod';
import type { Outline } from '../schema/outline.js';
import { EntityFeed } from './entity-feed.js';
import type { Feed } from './feed.js';
import { MenuFeed } from './menu-feed.js';
import { StringFeed } from './string-feed.js';

/** A feed, with what its older forms ask to have generated. */
export interface Declared {
  readonly feed: Feed;
  readonly items?: { readonly type: string; readonly maxLevel: number };
  readonly hasStringFields?: boolean;
}

type Declare = (typeName: string, args: unknown, app: App, outline: Outline) => Declared;

const text = z.string().nullish();
const entityArguments = z.object({ type: z.string(), bundle: text, access: z.boolean().nullish() });
const menuArguments = z.object({
  menu_id: text,
  menu_ids: z.preprocess((ids) => (typeof ids === 'string' ? [ids] : ids), z.array(z.string()).nullish()),
  item_type: text,
  max_level: z.int().nonnegative().nullish(),
});
const prefixOf = (args: unknown): string => z.object({ contextPrefix: text }).parse(args).contextPrefix ?? '';

const KINDS: Readonly<Record<string, Declare>> = {
  entity: (name, args, app) => ({ feed: new EntityFeed(name, entityArguments.parse(args), app) }),
  menu(name, given, app, outline) {
    const args = menuArguments.parse(given);
    const feed = new MenuFeed(name, args, app);
    if (!args.item_type) return { feed };
    if (!outline.types.has(args.item_type)) throw new Error(`there is no object type "${args.item_type}".`);
    return { feed, items: { type: args.item_type, maxLevel: args.max_level ?? 0 } };
  },
  translatableString: (name, args, app) => ({ feed: new StringFeed(name, true, prefixOf(args), app) }),
  stringTranslation: (name, args, app) => ({
    feed: new StringFeed(name, false, prefixOf(args), app),
    hasStringFields: true,
  }),
};

/** The feeds of a schema, in its order. */
export function readFeeds(outline: Outline, app: App): Declared[] {
  const problems: string[] = [];
  const declared = [...outline.types].flatMap(([name, { directives }]) =>
    directives
      .filter((node) => Object.hasOwn(KINDS, node.name.value))
      .flatMap((node, at) => {
        try {
          if (at > 0) throw new Error('a type can be one feed only.');
          return KINDS[node.name.value]!(name, argumentsOf(node), app, outline);
        } catch (error) {
          const { source, startToken } = node.loc!;
          problems.push(
            `${source.name}:${startToken.line}:${startToken.column}: "@${node.name.value}" on ${name}: ${describe(error)}`,
          );
          return [];
        }
      }),
  );
  if (problems.length > 0) throw new ConfigurationError(problems);
  return declared;
}

function argumentsOf(node: ConstDirectiveNode): unknown {
  return Object.fromEntries(
    node.arguments?.map(({ name, value }) => [name.value, valueFromASTUntyped(value)]) ?? [],
  );
}

function describe(error: unknown): string {
  if (!(error instanceof z.ZodError)) return (error as Error).message;
  return error.issues.map(({ path, message }) => `"${String(path[0])}": ${message}.`).join(' ');
}
