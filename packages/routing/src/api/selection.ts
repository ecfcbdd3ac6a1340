import { type Field, inject } from 'drupelet';
import { Access, type Entity, EntityLoader, Model } from 'drupelet/content';
import { languagesFor } from '../resolver/locales.js';
import type { Contexts } from './contexts.js';
import { previewer, type Version } from './preview.js';
import { ApiSettings } from './settings.js';
import { chooseVariant, type Variant } from './variants.js';

/** What a client has asked to see of each entity. */
export interface Wish {
  readonly locale: string;
  readonly contexts: Contexts;
  /** Set in a preview, whose permission has been checked. */
  readonly version?: Version | undefined;
}

/** A revision's translation that the user may view, and its variant. */
export interface Selected {
  readonly entity: Entity;
  readonly variant: Variant | undefined;
}

/** Picks the revision, translation and variant of an entity. All that the API shows has passed through here. */
export class Selector {
  constructor(
    @inject(Model) private readonly model: Model,
    @inject(EntityLoader) private readonly loader: EntityLoader,
    @inject(Access) private readonly access: Access,
    @inject(ApiSettings) private readonly settings: ApiSettings,
  ) {}

  /** The site's languages that serve a locale, the best first and the default last. */
  languages(locale: string): string[] {
    return [...new Set([...languagesFor(locale, this.model.languages.keys()), this.model.defaultLanguage])];
  }

  /** The revision that a preview asks for; otherwise the entity as it is. */
  async revision(entity: Entity, version: Version | undefined, field: Field): Promise<Entity | null> {
    const wanted = version === 'latest' ? entity.latestRevisionId : version;
    if (wanted === undefined || wanted === entity.revisionId) return entity;
    return (await this.loader.loadRevisions(field, entity.entityType, [[entity.id, wanted]]))[0]!;
  }

  /** A translation that the user may not view counts as missing. The last resort is the original. */
  async select(entity: Entity | null | undefined, wish: Wish, field: Field): Promise<Selected | undefined> {
    if (!entity) return undefined;
    for (const language of new Set([...this.languages(wish.locale), entity.languages[0]!])) {
      const translation = entity.translation(language);
      if (!translation || !(await this.mayView(translation, wish, field))) continue;
      const contexts = { ...wish.contexts, locale: wish.locale };
      return {
        entity: translation,
        variant: chooseVariant(translation, contexts, this.settings.value.dimensions),
      };
    }
    return undefined;
  }

  async mayView(entity: Entity, { version }: Wish, field: Field): Promise<boolean> {
    return this.access.allows(
      entity,
      'view',
      field,
      version === undefined ? field : previewer(entity, field),
    );
  }
}
