import { type Resolver, ResolverBuilder } from 'drupelet';
import type { Exposure } from '../exposure.js';
import { exposedEntity, useLanguage } from '../producers/entities.js';
import type { Outline } from './outline.js';

/** What each part of the derived schema is made from, and added to. */
export interface Derivation {
  readonly exposure: Exposure;
  readonly outline: Outline;
  /** Whether the app has the `routing` module. */
  readonly hasRouting: boolean;
}

export const builder = new ResolverBuilder();
export const parent = builder.fromParent();

export const LANGUAGE = 'language: LanguageId';

/** Runs resolvers in the language of the field's `language` argument, which the fields below inherit. */
export function inLanguage(...steps: Resolver[]): Resolver {
  const language = builder.produce(useLanguage, { language: builder.fromArgument('language') });
  return builder.compose(builder.tap(language), ...steps);
}

/** The entity that resolvers give, unless the schema has no type for it. */
export function ifExposed({ exposure }: Derivation, ...steps: Resolver[]): Resolver {
  const check = builder.produce(exposedEntity, { entity: parent, exposure: builder.fromValue(exposure) });
  return builder.compose(...steps, check);
}

export function orEmpty(list: Resolver): Resolver {
  return builder.defaultValue(list, builder.fromValue([]));
}
