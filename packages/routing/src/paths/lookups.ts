import { andThen, type Field, inject, type MaybePromise } from 'drupelet';
import { type Entity, EntityLoader } from 'drupelet/content';
import { sortedQuery } from './spelling.js';

/** Whether an alias or redirect serves every language. */
export function isNeutral({ language }: Pick<Entity, 'language'>): boolean {
  return language === 'und' || language === 'zxx';
}

/** The enabled one in this very language, else a neutral one; the newest, if there are several. */
export function choose(candidates: readonly Entity[], language: string | undefined): Entity | undefined {
  return (
    candidates.findLast((one) => one.language === language && one.published) ??
    candidates.findLast((one) => isNeutral(one) && one.published)
  );
}

/** Finds aliases and redirects, in batches. Every way of asking for a page goes through these. */
export class Lookups {
  constructor(@inject(EntityLoader) private readonly loader: EntityLoader) {}

  /** All the aliases of a system path, in all languages, oldest first. */
  aliasesOf(path: string, field: Field): MaybePromise<Entity[]> {
    return this.#find('path_alias', 'path', path, field);
  }

  aliasOf(path: string, language: string | undefined, field: Field): MaybePromise<Entity | undefined> {
    return andThen(this.aliasesOf(path, field), (aliases) => choose(aliases, language));
  }

  aliasAt(alias: string, language: string, field: Field): MaybePromise<Entity | undefined> {
    return andThen(this.#find('path_alias', 'alias', alias, field), (aliases) => choose(aliases, language));
  }

  /** One for this very query string, else one for the path alone. */
  redirectAt(
    source: string,
    query: string,
    language: string,
    field: Field,
  ): MaybePromise<Entity | undefined> {
    return andThen(this.#find('redirect', 'source', source, field), (redirects) => {
      const having = (wanted: string): Entity[] =>
        redirects.filter((redirect) => (redirect.value('source_query') ?? '') === wanted);
      return (query && choose(having(sortedQuery(query)), language)) || choose(having(''), language);
    });
  }

  #find(type: string, name: string, value: string, field: Field): MaybePromise<Entity[]> {
    return andThen(this.loader.findBy(field, type, name, [value]), ([found]) => found!);
  }
}
