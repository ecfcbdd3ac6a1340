import { type App, didYouMean, type Field, type Resolver } from 'drupelet';
import { Access, type Entity, EntityLoader, Model } from 'drupelet/content';
import { allTranslations } from './entity-feed.js';
import { type Feed, fromArguments, type Identity, joinId, splitId } from './feed.js';

/** `@menu`. It holds one menu: the first of its candidates whose label the user may view. */
export class MenuFeed implements Feed<Entity> {
  readonly translatable: boolean;
  readonly hasRevisions = false;
  readonly entityType = undefined;
  readonly #candidates: readonly string[];
  readonly #languages: readonly string[];

  constructor(
    readonly typeName: string,
    { menu_id, menu_ids }: { menu_id?: string | null; menu_ids?: readonly string[] | null },
    private readonly app: App,
  ) {
    const model = app.get(Model);
    this.#candidates = [...new Set([...(menu_ids ?? []), ...(menu_id ? [menu_id] : [])])];
    if (this.#candidates.length === 0) throw new Error('it needs "menu_id" or "menu_ids".');
    const known = model.settings.menus ? Object.keys(model.settings.menus) : ['main', 'footer'];
    const [first] = this.#candidates;
    if (!this.#candidates.some((id) => known.includes(id)))
      throw new Error(`the model has no menu "${first}".${didYouMean(first!, known)}`);
    this.#languages = [...model.languages.keys()];
    this.translatable = [...model.type('menu_link_content').bundles.values()].some(
      ({ translatable }) => translatable,
    );
  }

  load(): Resolver {
    return fromArguments<{ id: string }>(async (args, field) => {
      const { id, language } = splitId(this, args.id);
      const menu = await this.#negotiate(field);
      return menu?.id === id ? menu.translation(language ?? menu.language) : null;
    });
  }

  async list({ offset, limit }: { offset: number; limit: number }, field: Field): Promise<Entity[]> {
    const menu = await this.#negotiate(field);
    return (menu ? [menu] : []).slice(offset, offset + limit);
  }

  translationsOf(menu: Entity): Entity[] {
    return allTranslations(menu);
  }

  identify({ id, language, isDefaultTranslation }: Entity): Identity {
    return { drupalId: String(id), legacyId: String(id), language, isDefault: isDefaultTranslation };
  }

  keys(): Promise<string[]> {
    return Promise.resolve(['menu']);
  }

  idsOf(keys: readonly string[]): Promise<string[][]> {
    const ids = this.#candidates.flatMap((id) =>
      this.#languages.map((language) => joinId(this, id, language)),
    );
    return Promise.resolve(keys.map((key) => (key === 'menu' ? [...new Set(ids)] : [])));
  }

  async #negotiate(field: Field): Promise<Entity | undefined> {
    const menus = await this.app.get(EntityLoader).loadMany(field, 'menu', this.#candidates);
    return (await this.app.get(Access).filter(menus, 'view label', field))[0];
  }
}
