import { createHash } from 'node:crypto';
import { ConfigurationError, didYouMean, inject } from 'drupelet';
import { Entities, type Entity, Model } from 'drupelet/content';
import { type Template, Tokens } from 'drupelet/routing';
import { toPageSet } from '../bundles.js';
import { SeoSettings } from '../settings.js';
import { metaTagName, TAG_IDS } from './names.js';

type Texts = Readonly<Record<string, string>>;
export type Templates = ReadonlyMap<string, Template>;

const BUILT_IN: Readonly<Record<string, Texts>> = {
  global: { title: '[current-page:title] | [site:name]', canonical: '[current-page:url]' },
  node: { description: '[node:summary]' },
  taxonomy_term: { description: '[term:description]' },
};
const DIGESTS = 'seo:defaults';

/** Drupal's cache tag for a level's defaults. */
export function levelTag(level: string): string {
  return `config:metatag.metatag_defaults.${level.replace(':', '__')}`;
}

/** The configured meta tags of each level, with their tokens checked. */
export class Defaults {
  /** By `language level`; the language is empty for all. */
  readonly #levels = new Map<string, Templates>();
  readonly #builtIn = new Map<string, Templates>();

  constructor(
    @inject(SeoSettings) private readonly settings: SeoSettings,
    @inject(Model) private readonly model: Model,
    @inject(Tokens) private readonly tokens: Tokens,
    @inject(Entities) private readonly entities: Entities,
  ) {
    const { metatags, metatagTranslations } = settings.value;
    const problems: string[] = [];
    for (const [language, levels] of [['', metatags] as const, ...Object.entries(metatagTranslations)]) {
      const path = language ? ['metatagTranslations', language] : ['metatags'];
      if (language && !model.languages.has(language))
        problems.push(`${settings.locate(path)}: the site has no such language.`);
      for (const [level, texts] of Object.entries(levels)) {
        this.#levels.set(
          `${language} ${level}`,
          this.compile(
            level,
            texts,
            (id) => settings.locate([...path, level, ...(id ? [id] : [])]),
            problems,
          ),
        );
      }
    }
    for (const [level, texts] of Object.entries(BUILT_IN))
      this.#builtIn.set(
        level,
        this.compile(level, texts, () => 'seo()', problems),
      );
    if (problems.length > 0) throw new ConfigurationError(problems);
  }

  /** From the most general. */
  levelsOf(entity: Entity | undefined, isFront: boolean): string[] {
    return [
      'global',
      ...(entity ? [entity.entityType, `${entity.entityType}:${entity.bundle}`] : []),
      ...(isFront ? ['front'] : []),
    ];
  }

  /** Whatever the site configures, at any level, wins over what is built in. */
  merged(levels: readonly string[], language: string): Map<string, Template> {
    const layers = [
      ...levels.map((level) => this.#builtIn.get(level)),
      ...levels.flatMap((level) => [this.#levels.get(` ${level}`), this.#levels.get(`${language} ${level}`)]),
    ];
    return new Map(layers.flatMap((layer) => [...(layer ?? [])]));
  }

  /** Leaves out what is wrong, and adds it to `problems`. */
  compile(level: string, texts: Texts, place: (id?: string) => string, problems: string[]): Templates {
    const templates = new Map<string, Template>();
    const attempt = (work: () => void): void => {
      try {
        work();
      } catch (error) {
        if (!(error instanceof ConfigurationError)) throw error;
        problems.push(...error.problems);
      }
    };
    attempt(() => {
      const scope =
        level === 'global' || level === 'front'
          ? {}
          : toPageSet(level, this.model, place(), ['global', 'front']);
      for (const [id, text] of Object.entries(texts)) {
        const name = metaTagName(id);
        if (!name) problems.push(`${place(id)}: there is no such meta tag.${didYouMean(id, TAG_IDS)}`);
        else if (typeof text !== 'string') problems.push(`${place(id)}: a meta tag must be text.`);
        else attempt(() => void templates.set(name, this.tokens.compile(text, scope, place(id))));
      }
    });
    return templates;
  }

  /** Ends, in shared caches and CDNs, what the levels that changed since the last start have touched. */
  async announceChanges(): Promise<void> {
    const { baseUrl, metatags, metatagTranslations } = this.settings.value;
    const all = [metatags, ...Object.values(metatagTranslations)];
    const digestOf = (level: string): string => {
      const texts = [
        all.map((levels) => levels[level]),
        level === 'global' && [baseUrl, this.model.settings.site],
      ];
      return createHash('sha1').update(JSON.stringify(texts)).digest('base64url');
    };
    const now = Object.fromEntries(
      ['global', ...all.flatMap(Object.keys)].map((level) => [level, digestOf(level)]),
    );
    const before = await this.entities.state.get<Texts>(DIGESTS);
    const changed = Object.keys({ ...before, ...now }).filter((level) => before?.[level] !== now[level]);
    if (changed.length === 0) return;
    await this.entities.transaction(async (transaction) => {
      await transaction.state.set(DIGESTS, now);
      if (before) await transaction.invalidateTags(changed.map(levelTag));
    });
  }
}
