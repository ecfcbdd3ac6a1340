import { inject } from 'drupelet';
import { Entities, type Entity, fold, Model } from 'drupelet/content';
import { isNeutral } from '../paths/lookups.js';
import { tidyPath, unprefixedLanguage } from '../paths/spelling.js';
import { SystemPaths } from '../paths/system-paths.js';
import { RoutingSettings } from '../settings.js';
import { shorten } from './slug.js';

/** The page that wants an alias. */
export interface Claimant {
  readonly path: string;
  readonly language: string;
}

export function overlap(a: Pick<Entity, 'language'>, b: Pick<Entity, 'language'>): boolean {
  return a.language === b.language || isNeutral(a) || isNeutral(b);
}

/** Which aliases a page may have. It runs inside the one write transaction, so what it finds free stays free. */
export class AliasRules {
  constructor(
    @inject(Entities) private readonly entities: Entities,
    @inject(Model) private readonly model: Model,
    @inject(SystemPaths) private readonly paths: SystemPaths,
    @inject(RoutingSettings) private readonly settings: RoutingSettings,
  ) {}

  /** What is wrong with an alias, as a code and a message. */
  async problemWith(alias: string, claimant: Claimant): Promise<readonly [string, string] | undefined> {
    if (!alias.startsWith('/')) return ['invalid_format', 'The alias must start with a slash.'];
    if (alias !== tidyPath(alias) || /[?#\\\p{Cc}]|\s$/u.test(alias)) {
      return [
        'invalid_format',
        'The alias must be a plain path, without empty segments, a query or a fragment.',
      ];
    }
    if (this.#shadows(alias, claimant))
      return ['reserved', `The alias ${alias} would hide a path of the system.`];
    const [holders] = await this.entities.findBy('path_alias', 'alias', [alias]);
    return this.#isHeld(holders!, claimant)
      ? ['not_unique', `The alias ${alias} is already in use in this language.`]
      : undefined;
  }

  /**
   * The alias itself if it is free, else the first free one of `alias-0`, `alias-1` and so on.
   *
   * @param current Is kept if it is one of those, so that a page does not move because another one left.
   * @param alsoTaken Folded aliases to avoid, in the form `language:alias`.
   */
  async unique(
    alias: string,
    claimant: Claimant,
    current: string | undefined,
    alsoTaken?: ReadonlySet<string>,
  ): Promise<string> {
    const { separator, maxLength } = this.settings.value.aliases;
    // No suffix frees a path that lies below a reserved one, so it goes to the first segment then.
    const isBelowReserved = this.#shadows(`${alias}${separator}0`, claimant);
    const numbered = (number: number): string => {
      if (number < 0) return alias;
      const suffix = `${separator}${number}`;
      const stem = shorten(alias, maxLength - suffix.length);
      return isBelowReserved ? stem.replace(/^\/[^/]*/, `$&${suffix}`) : stem + suffix;
    };
    const currentNumber =
      current && new RegExp(`${separator}(\\d+)${isBelowReserved ? '/' : '$'}`).exec(current)?.[1];
    if (current && (current === alias || (currentNumber && current === numbered(Number(currentNumber)))))
      return current;

    for (let first = -1, count = 2; ; first += count, count *= 4) {
      const candidates = Array.from({ length: count }, (_, at) => numbered(first + at));
      const holders = await this.entities.findBy('path_alias', 'alias', candidates);
      const free = candidates.find(
        (one, at) =>
          !this.#shadows(one, claimant) &&
          !this.#isHeld(holders[at]!, claimant) &&
          !alsoTaken?.has(`${claimant.language}:${fold(one)}`),
      );
      if (free) return free;
      if (count > 1_000_000 || this.#shadows(candidates.at(-1)!, claimant))
        throw new Error(`No alias like ${alias} is free.`);
    }
  }

  #isHeld(holders: readonly Entity[], claimant: Claimant): boolean {
    return holders.some((holder) => holder.value('path') !== claimant.path && overlap(holder, claimant));
  }

  /** An alias that starts like a language prefix could not be reached without another prefix before it. */
  #shadows(alias: string, claimant: Claimant): boolean {
    const languages = [...this.model.languages.values()];
    const isBare =
      overlap(claimant, { language: unprefixedLanguage(this.model) }) &&
      languages.some(({ prefix }) => !prefix);
    return (
      this.paths.isTaken(alias) || (isBare && languages.some(({ prefix }) => prefix === alias.split('/')[1]))
    );
  }
}
