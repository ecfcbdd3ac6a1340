import { type Field, type Resolver, ResolverBuilder } from 'drupelet';
import type { EntityChange } from 'drupelet/content';

export const builder = new ResolverBuilder();

/** What the generated fields say of an item. */
export interface Identity {
  readonly drupalId: string;
  /** What the older names give in place of `drupalId`. */
  readonly legacyId: string;
  readonly language: string;
  readonly isDefault: boolean;
}

/**
 * An object type whose values become Gatsby nodes. Each has an id, which names a translation. Tracking goes by
 * keys, each of which stands for all the translations of one thing.
 */
export interface Feed<Item = unknown> {
  readonly typeName: string;
  readonly translatable: boolean;
  readonly hasRevisions: boolean;
  /** The type of the entities whose ids are its keys. */
  readonly entityType: string | undefined;

  /** Gives the item that the field's arguments `id` and perhaps `revision` name. */
  load(withRevision: boolean): Resolver;
  /** One slot for each key in the page, null where it is denied: a short page ends Gatsby's paging. */
  list(page: { offset: number; limit: number }, field: Field): Promise<(Item | null)[]>;
  translationsOf(item: Item, field: Field): Promise<Item[]> | Item[];
  identify(item: Item): Identity;

  keys(): Promise<string[]>;
  /** For each key, the ids that it may have now, whoever may see them. */
  idsOf(keys: readonly string[]): Promise<string[][]>;
  /** The ids that a write concerns, whoever may see them, where the log alone tells. */
  idsOfWrite?(change: EntityChange): string[];
}

export function joinId({ translatable }: Pick<Feed, 'translatable'>, id: string, language: string): string {
  return translatable ? `${id}:${language}` : id;
}

export function splitId(
  { translatable }: Pick<Feed, 'translatable'>,
  given: string,
): { id: string; language?: string } {
  const [, id, language] = (translatable && /^(.+):([a-z]{2,3}(?:-[a-z\d]+)*)$/is.exec(given)) || [];
  return id === undefined ? { id: given } : { id, language };
}

/** A resolver that works with the field's arguments. */
export function fromArguments<Args>(resolve: (args: Args, field: Field) => unknown): Resolver {
  return builder.callback<unknown, Args>((_parent, args, _context, _info, field) => resolve(args, field));
}
