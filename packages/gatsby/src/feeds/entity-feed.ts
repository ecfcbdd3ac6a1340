import { type App, didYouMean, type Field, type Resolver } from 'drupelet';
import {
  Access,
  Entities,
  type Entity,
  type EntityChange,
  EntityLoader,
  type EntityType,
  type Filter,
  Model,
  Queries,
} from 'drupelet/content';
import { builder, type Feed, fromArguments, type Identity, joinId, splitId } from './feed.js';

/** `@entity` */
export class EntityFeed implements Feed<Entity> {
  readonly translatable: boolean;
  readonly hasRevisions = true;
  readonly entityType: string;
  readonly #type: EntityType;
  readonly #bundles: string[] | undefined;
  readonly #checksAccess: boolean;
  readonly #access: Access;

  constructor(
    readonly typeName: string,
    { type, bundle, access }: { type: string; bundle?: string | null; access?: boolean | null },
    private readonly app: App,
  ) {
    const { bundles, configTag } = (this.#type = app.get(Model).type(type));
    if (configTag)
      throw new Error(
        `a ${type} is part of the model, not content.${type === 'menu' ? ' Use "@menu".' : ''}`,
      );
    if (bundle && !bundles.has(bundle))
      throw new Error(`${type} has no bundle "${bundle}".${didYouMean(bundle, bundles.keys())}`);
    this.entityType = type;
    this.#bundles = bundle ? [bundle] : undefined;
    this.#checksAccess = access ?? true;
    this.#access = app.get(Access);
    this.translatable = [...bundles.values()].some(
      ({ id, translatable }) => translatable && this.#covers(id),
    );
  }

  load(withRevision: boolean): Resolver {
    const part = (name: 'id' | 'language'): Resolver =>
      fromArguments<{ id: string }>(({ id }) => splitId(this, id)[name]);
    return builder.compose(
      builder.produce('fetch_entity', {
        type: builder.fromValue(this.entityType),
        id: part('id'),
        language: part('language'),
        revision_id: withRevision ? builder.fromArgument('revision') : builder.fromValue(null),
        access: builder.fromValue(false),
      }),
      builder.callback<Entity, { id: string }>(async (entity, { id }, _context, _info, field) => {
        const { language = entity.language } = splitId(this, id);
        const fits = this.#covers(entity.bundle) && language === entity.language;
        return fits && (await this.#shows(entity, field)) ? entity : null;
      }),
    );
  }

  async list(page: { offset: number; limit: number }, field: Field): Promise<(Entity | null)[]> {
    // A query's own access check goes by one translation, and would leave out an entity that has another to show.
    const query = {
      type: this.entityType,
      bundles: this.#bundles,
      filters: this.#publishedFilter(field),
      ...page,
    };
    const rows = await this.app.get(Queries).rows(field, query, { access: false });
    const ids = rows.map(({ id }) => id);
    const found = await this.app.get(EntityLoader).loadMany(field, this.entityType, ids);
    return Promise.all(
      found.map(async (entity) => {
        for (const translation of entity ? allTranslations(entity) : [])
          if (await this.#shows(translation, field)) return translation;
        return null;
      }),
    );
  }

  async translationsOf(entity: Entity, field: Field): Promise<Entity[]> {
    return this.#access.filter(allTranslations(entity), 'view', field);
  }

  identify({ uuid, id, language, isDefaultTranslation }: Entity): Identity {
    return { drupalId: uuid, legacyId: String(id), language, isDefault: isDefaultTranslation };
  }

  holds({ entityType, bundle }: Entity): boolean {
    return entityType === this.entityType && this.#covers(bundle);
  }

  async keys(): Promise<string[]> {
    return (await this.app.get(Entities).query({ type: this.entityType, bundles: this.#bundles })).map(
      String,
    );
  }

  async idsOf(keys: readonly string[]): Promise<string[][]> {
    const found = await this.app.get(Entities).loadMany(this.entityType, keys);
    return found.map((entity) => (entity ? this.#ids(entity, entity.languages) : []));
  }

  idsOfWrite(change: EntityChange): string[] {
    const languages = [...change.before, ...change.after].map(({ language }) => language);
    return change.entityType === this.entityType ? this.#ids(change, languages) : [];
  }

  #ids({ uuid, bundle }: Pick<Entity, 'uuid' | 'bundle'>, languages: readonly string[]): string[] {
    return this.#covers(bundle)
      ? [...new Set(languages.map((language) => joinId(this, uuid, language)))]
      : [];
  }

  #covers(bundle: string): boolean {
    return this.#bundles?.includes(bundle) ?? true;
  }

  /** `access: false` waives the check for what is published, and no more. */
  async #shows(entity: Entity, field: Field): Promise<boolean> {
    const isWaived = !this.#checksAccess && entity.published && entity.isDefaultRevision;
    return isWaived || this.#access.allows(entity, 'view', field);
  }

  #publishedFilter(field: Field): Filter[] {
    const { keys, permissions } = this.#type;
    const holds = (permission: EntityType['permissions']['admin']): boolean =>
      [permission]
        .flat()
        .some((one) => one === true || (typeof one === 'string' && field.hasPermission(one)));
    if (!keys.published || holds(permissions.admin) || holds(permissions.viewAnyUnpublished)) return [];
    const published = { field: keys.published, value: true };
    const { id } = field.account;
    const mayOwn = keys.owner && holds(permissions.viewOwnUnpublished) && /^[1-9]\d*$/.test(String(id));
    return [mayOwn ? { or: [published, { field: keys.owner!, value: id }] } : published];
  }
}

/** The original first. */
export function allTranslations(entity: Entity): Entity[] {
  return entity.languages.map((language) => entity.inLanguage(language));
}
