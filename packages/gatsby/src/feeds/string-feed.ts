import type { App, Field, Resolver } from 'drupelet';
import {
  Access,
  Entities,
  type Entity,
  EntityLoader,
  type EntityQuery,
  type ModelExtension,
  Queries,
} from 'drupelet/content';
import { allTranslations } from './entity-feed.js';
import { type Feed, fromArguments, type Identity, joinId, splitId } from './feed.js';

const TYPE = 'translatable_string';

/** Interface strings are entities, so they are written, logged and copied like any content. */
export const stringType: ModelExtension = {
  entityTypes: {
    [TYPE]: {
      label: 'Translatable string',
      revisionable: false,
      keys: { id: 'lid', label: 'source' },
      permissions: { admin: 'translate interface', view: true },
      fields: {
        source: { type: 'string_long', label: 'English source text', required: true, translatable: false },
        context: { type: 'string', label: 'Context', translatable: false },
        translation: { type: 'string_long', label: 'Translation' },
      },
      bundles: { [TYPE]: { translatable: true } },
    },
  },
};

/** A source string, or one of its translations. Schemas read these properties by name. */
interface Text {
  readonly id: string;
  readonly lid: string;
  readonly source: string;
  readonly context: string | null;
  readonly language: string;
  readonly langcode: string;
  readonly translation: string | null;
  readonly translations: Text[];
}

/** `@translatableString`, and the older `@stringTranslation`, which is not translatable. */
export class StringFeed implements Feed<Text> {
  readonly hasRevisions = false;
  readonly entityType = TYPE;
  readonly #query: EntityQuery;

  constructor(
    readonly typeName: string,
    readonly translatable: boolean,
    private readonly prefix: string,
    private readonly app: App,
  ) {
    this.#query = {
      type: TYPE,
      filters: prefix ? [{ field: 'context', operator: 'STARTS_WITH', value: prefix }] : [],
    };
  }

  load(): Resolver {
    return fromArguments<{ id: string }>(async (args, field) => {
      const { id, language } = splitId(this, args.id);
      const [text] = await this.#read([id], field);
      return language === undefined ? text : text?.translations.find((one) => one.language === language);
    });
  }

  async list(page: { offset: number; limit: number }, field: Field): Promise<(Text | null)[]> {
    const rows = await this.app.get(Queries).rows(field, { ...this.#query, ...page }, { access: false });
    const ids = rows.map(({ id }) => String(id));
    return this.#read(ids, field);
  }

  translationsOf(text: Text): Text[] {
    return text.translations;
  }

  identify({ lid, language }: Text): Identity {
    return { drupalId: lid, legacyId: lid, language, isDefault: false };
  }

  async keys(): Promise<string[]> {
    return (await this.app.get(Entities).query(this.#query)).map(String);
  }

  async idsOf(keys: readonly string[]): Promise<string[][]> {
    return (await this.app.get(Entities).loadMany(TYPE, keys)).map((entity) => {
      if (!this.#covers(entity)) return [];
      const { lid, translations } = toText(allTranslations(entity));
      return this.translatable ? translations.map(({ language }) => joinId(this, lid, language)) : [lid];
    });
  }

  async #read(ids: readonly string[], field: Field): Promise<(Text | null)[]> {
    const access = this.app.get(Access);
    const found = await this.app.get(EntityLoader).loadMany(field, TYPE, ids);
    return Promise.all(
      found.map(async (entity) => {
        const viewable = this.#covers(entity)
          ? await access.filter(allTranslations(entity), 'view', field)
          : [];
        return viewable.length > 0 ? toText(viewable) : null;
      }),
    );
  }

  #covers(entity: Entity | null): entity is Entity {
    return entity !== null && (entity.value<string>('context') ?? '').startsWith(this.prefix);
  }
}

function toText(entities: readonly Entity[]): Text {
  const first = entities[0]!;
  const lid = String(first.id);
  const translations: Text[] = [];
  const shared = {
    lid,
    source: first.label ?? '',
    context: first.value<string>('context') ?? null,
    translations,
  };
  for (const entity of entities) {
    const { language } = entity;
    const translation = entity.value<string>('translation');
    if (translation)
      translations.push({ ...shared, id: `${lid}:${language}`, language, langcode: language, translation });
  }
  return { ...shared, id: lid, language: 'en', langcode: 'en', translation: null };
}
