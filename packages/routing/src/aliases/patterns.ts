import { App, ConfigurationError, didYouMean, inject } from 'drupelet';
import { type Entity, Model } from 'drupelet/content';
import { type Pattern, RoutingSettings } from '../settings.js';
import { publicField } from '../tokens/public-field.js';
import { type Template, Tokens } from '../tokens/tokens.js';
import { toAlias } from './slug.js';

/** What a pattern makes of an entity, before it is made unique. */
export interface Proposal {
  readonly alias: string;
  /** The cache tags of whatever else was read for it. */
  readonly dependsOn: readonly string[];
}

const listOf = (given: string | string[] | undefined): string[] | undefined =>
  given === undefined ? undefined : [given].flat();

export class Patterns {
  readonly #compiled: (Pattern & { template: Template })[] = [];

  constructor(
    @inject(App) private readonly app: App,
    @inject(RoutingSettings) private readonly settings: RoutingSettings,
  ) {
    const problems: string[] = [];
    for (const [index, pattern] of settings.value.patterns.entries()) {
      try {
        this.#compiled.push({
          ...pattern,
          template: this.#compile(pattern, settings.locate(['patterns', index])),
        });
      } catch (error) {
        if (!(error instanceof ConfigurationError)) throw error;
        problems.push(...error.problems);
      }
    }
    if (problems.length > 0) throw new ConfigurationError(problems);
    const specificity = ({ bundle, language }: Pattern): number => (bundle ? 2 : 0) + (language ? 1 : 0);
    this.#compiled.sort((a, b) => specificity(b) - specificity(a));
  }

  get entityTypes(): string[] {
    return [...new Set(this.#compiled.map(({ entityType }) => entityType))];
  }

  async propose(entity: Entity): Promise<Proposal | undefined> {
    const { language } = entity;
    const pattern = this.#compiled.find(
      (one) =>
        one.entityType === entity.entityType &&
        (listOf(one.bundle)?.includes(entity.bundle) ?? true) &&
        (listOf(one.language)?.includes(language) ?? true),
    );
    if (!pattern) return undefined;
    const read = new Set<string>();
    const field = publicField(this.app, this.app.createField({ language }), (tags) =>
      tags.forEach((tag) => read.add(tag)),
    );
    const alias = toAlias(
      await pattern.template.parts({ entity, language, field }),
      language,
      this.settings.value.aliases,
    );
    return alias === undefined
      ? undefined
      : { alias, dependsOn: [...read].filter((tag) => !entity.cacheTags.includes(tag)).sort() };
  }

  #compile({ entityType, bundle, language, pattern }: Pattern, place: string): Template {
    const model = this.app.get(Model);
    const check = (noun: string, names: readonly string[] = [], known: string[]): void => {
      const unknown = names.find((name) => !known.includes(name));
      if (unknown)
        throw new ConfigurationError(
          `${place}: there is no ${noun} "${unknown}".${didYouMean(unknown, known)}`,
        );
    };
    check(
      'entity type with pages',
      [entityType],
      [...model.entityTypes.values()].filter(({ links }) => links.canonical).map(({ id }) => id),
    );
    check('bundle', listOf(bundle), [...model.type(entityType).bundles.keys()]);
    check('language', listOf(language), [...model.languages.keys(), 'und', 'zxx']);
    return this.app.get(Tokens).compile(pattern, { entityType, bundles: listOf(bundle) }, place);
  }
}
