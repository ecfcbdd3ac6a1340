import type { App } from 'drupelet';
import {
  Access,
  type Entity,
  type EntityType,
  type FieldDefinition,
  Fields,
  Files,
  ImageStyles,
  isReference,
  type Item,
  Model,
  stripTags,
  TextFormats,
} from 'drupelet/content';
import { Menus } from '../menus/menus.js';
import { Router } from '../paths/router.js';
import { type TokenContext, TokenProvider, type TokenStep, type TokenType, tokenType } from './token-type.js';
import { dateType, languageType, listType, menuTrailType, namedType, urlType } from './value-types.js';

const SUMMARY_LENGTH = 600;
const MOST_ANCESTORS = 50;

/** Some items of one entity's field. */
interface Items {
  readonly entity: Entity;
  readonly items: readonly Item[];
}

/**
 * The tokens of entities and their fields. The subject itself may be unpublished, as it needs an alias all the
 * same; but each field that is read, and each entity that is reached, must be one that the public may view.
 */
export class EntityTokens {
  readonly #model: Model;
  readonly #fields: Fields;
  readonly #access: Access;

  constructor(private readonly app: App) {
    this.#model = app.get(Model);
    this.#fields = app.get(Fields);
    this.#access = app.get(Access);
  }

  /** @param bundles Those that the entity may have; by default, any. */
  typeOf(type: EntityType, bundles?: readonly string[]): TokenType<Entity> {
    const model = this.#model;
    const definitions = new Map([
      ...type.baseFields,
      ...[...type.bundles.values()]
        .filter(({ id }) => bundles?.includes(id) ?? true)
        .flatMap(({ fields }) => [...fields]),
    ]);
    const fieldSteps = Object.fromEntries(
      [...definitions].map(([name, definition]) => [name, this.#fieldStep(definition)]),
    );
    const label = (entity: Entity, context: TokenContext): unknown => this.#label(entity, context);
    const bundle: TokenStep<Entity> = {
      read: (entity) => type.bundles.get(entity.bundle),
      type: () => namedType,
    };
    const owner =
      type.keys.owner === undefined ? undefined : this.#through(definitions.get(type.keys.owner)!);
    const provided = this.app.getAll(TokenProvider).filter((provider) => provider.type === type.id);

    return tokenType<Entity>(label, {
      label,
      'display-name': label,
      'account-name': label,
      id: ({ id }) => id,
      'content-type': bundle,
      vocabulary: bundle,
      'type-name': (entity) => type.bundles.get(entity.bundle)?.label,
      language: { read: (entity) => model.language(entity.language), type: () => languageType },
      source: {
        read: (entity, context) => this.#ifPublic(entity.inLanguage(undefined), context),
        type: () => this.typeOf(type, bundles),
      },
      author: owner,
      owner,
      summary: (entity, context) => this.#summary(entity, context),
      ...fieldSteps,
      ...this.#pageSteps(type),
      ...(type.id === 'taxonomy_term' && this.#termSteps(type)),
      ...Object.fromEntries(provided.flatMap(({ tokens }) => Object.entries(tokens))),
    });
  }

  #pageSteps(type: EntityType): Record<string, TokenStep<Entity>> {
    const { app } = this;
    if (type.id === 'file')
      return {
        url: {
          read: (file, { field }) => app.get(Files).url(file.value<string>('uri')!, field),
          type: () => urlType(this.#model),
        },
      };
    if (!type.links.canonical) return {};
    return {
      url: {
        read: (entity, { field }) => app.get(Router).pathOf(entity, field),
        type: () => urlType(this.#model),
      },
      'menu-link': {
        read: (entity, { field }) =>
          app
            .get(Menus)
            .trail(entity, field)
            .then((trail) => (trail.length > 0 ? trail : null)),
        type: () => menuTrailType(this.#model, app.get(Router)),
      },
    };
  }

  #termSteps(type: EntityType): Record<string, TokenStep<Entity>> {
    const parent = this.#through(type.baseFields.get('parent')!);
    const ancestors = async (term: Entity, context: TokenContext): Promise<Entity[]> => {
      const found: Entity[] = [];
      for (
        let next = await parent.read(term, context);
        next && found.length < MOST_ANCESTORS;
        next = await parent.read(found[0]!, context)
      ) {
        found.unshift(next as Entity);
      }
      return found;
    };
    return {
      parent,
      root: { read: async (term, context) => (await ancestors(term, context))[0], type: parent.type! },
      parents: {
        read: async (term, context) =>
          Promise.all((await ancestors(term, context)).map((one) => this.#label(one, context))),
        type: () => listType,
      },
    };
  }

  #fieldStep(definition: FieldDefinition): TokenStep<Entity> {
    if (!/^(created|changed|timestamp)$/.test(definition.type)) {
      return {
        read: (entity, context) => this.#items(entity, definition.name, context),
        type: () => this.#itemsType(definition),
      };
    }
    return {
      read: async (entity, context) => (await this.#items(entity, definition.name, context))?.items[0]?.value,
      type: () => dateType(this.#model),
    };
  }

  #itemsType(definition: FieldDefinition): TokenType<Items> {
    const { name, properties, mainProperty, type } = definition;
    const styles = definition.target === 'file' ? Object.keys(this.#model.settings.imageStyles ?? {}) : [];
    const target = async (given: Items, context: TokenContext): Promise<Entity | undefined> =>
      (await this.#targets(given, name, context))[0];
    const text = async (given: Items, context: TokenContext): Promise<unknown> => {
      if (definition.target === 'file')
        return this.app
          .get(Files)
          .url((await target(given, context))?.value<string>('uri') ?? '', context.field);
      const parts = isReference(definition)
        ? await Promise.all(
            (await this.#targets(given, name, context)).map((entity) => this.#label(entity, context)),
          )
        : given.items.map((item) => this.#plain(definition, item, mainProperty));
      return parts.filter(Boolean).join(', ');
    };
    const derivative = (style: string): TokenStep<Items> => ({
      read: async (given, context) =>
        this.app
          .get(ImageStyles)
          .describe((await target(given, context))?.value<string>('uri') ?? '', style, context.field),
      type: () =>
        tokenType<{ url: string; width: number; height: number }>(({ url }) => url, {
          url: ({ url }) => url,
          width: ({ width }) => width,
          height: ({ height }) => height,
        }),
    });

    const self: TokenType<Items> = tokenType<Items>(
      text,
      {
        ...Object.fromEntries(styles.map((style) => [style, derivative(style)])),
        ...Object.fromEntries(
          Object.keys(properties).map((property) => [
            property,
            ({ items }: Items) => this.#plain(definition, items[0]!, property),
          ]),
        ),
        entity: isReference(definition)
          ? {
              read: target,
              type: () => this.typeOf(this.#model.type(definition.target), definition.targetBundles),
            }
          : undefined,
        date: type.startsWith('date')
          ? { read: ({ items }) => toSeconds(items[0]!.value as string), type: () => dateType(this.#model) }
          : undefined,
      },
      (delta) =>
        /^\d+$/.test(delta)
          ? {
              read: ({ entity, items }) => (items[+delta] ? { entity, items: [items[+delta]] } : null),
              type: () => self,
            }
          : undefined,
    );
    return self;
  }

  /** Straight to the first target of a reference. */
  #through(definition: FieldDefinition): TokenStep<Entity> {
    return {
      read: async (entity, context) => {
        const given = await this.#items(entity, definition.name, context);
        return given && (await this.#targets(given, definition.name, context))[0];
      },
      type: () => this.typeOf(this.#model.type(definition.target!)),
    };
  }

  async #items(
    entity: Entity,
    name: string,
    { field, entity: subject }: TokenContext,
  ): Promise<Items | null> {
    const operation = name === entity.definition.keys.label ? 'view label' : 'view';
    const isOpen =
      (entity === subject && entity.entityType !== 'user') ||
      (await this.#access.allows(entity, operation, field));
    const items = isOpen ? await this.#fields.items(entity, name, field, field) : null;
    return items?.length ? { entity, items } : null;
  }

  async #targets({ entity, items }: Items, name: string, context: TokenContext): Promise<Entity[]> {
    return this.#access.filter(
      await this.#fields.targets(entity, name, items, context.field),
      'view label',
      context.field,
    );
  }

  async #ifPublic(entity: Entity, { field, entity: subject }: TokenContext): Promise<Entity | null> {
    return entity === subject || (await this.#access.allows(entity, 'view', field)) ? entity : null;
  }

  async #label(entity: Entity, context: TokenContext): Promise<string> {
    return ((await this.#items(entity, entity.definition.keys.label ?? '', context)) && entity.label) ?? '';
  }

  async #summary(entity: Entity, context: TokenContext): Promise<string | undefined> {
    const definition = entity.fields.get('body') ?? entity.fields.get('description');
    const item = definition && (await this.#items(entity, definition.name, context))?.items[0];
    if (!item) return undefined;
    if (item.summary) return this.#plain(definition, item, 'summary');
    const text = this.#plain(definition, item, 'value');
    return text.length > SUMMARY_LENGTH
      ? text
          .slice(0, SUMMARY_LENGTH + 1)
          .replace(/ [^ ]*$/, '')
          .toWellFormed()
      : text;
  }

  #plain({ type }: FieldDefinition, item: Item, property: string): string {
    const value = item[property] as string | number | boolean | object | undefined;
    if (value === undefined || typeof value === 'object') return '';
    const isMarkup = type.startsWith('text') && property !== 'format';
    return isMarkup
      ? stripTags(this.app.get(TextFormats).process(String(value), item.format as string | undefined))
      : String(value);
  }
}

/** Drupal stores dates in UTC, without saying so. */
function toSeconds(date: string): number | null {
  const time = Date.parse(
    /^[^T]+$/.test(date) ? `${date}T12:00:00Z` : /(Z|[+-]\d\d:\d\d)$/.test(date) ? date : `${date}Z`,
  );
  return Number.isNaN(time) ? null : Math.floor(time / 1000);
}
