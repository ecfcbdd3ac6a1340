import { didYouMean, type Resolver, type ResolverBuilder } from 'drupelet';
import { Model } from 'drupelet/content';
import { Router } from 'drupelet/routing';
import { defineDirective, type Directive } from '../definition.js';
import { Views } from '../views/views.js';

const requires = ['content'];

function ofEntity(
  id: string,
  description: string,
  build: (entity: Resolver, builder: ResolverBuilder) => Resolver,
): Directive {
  return defineDirective({
    id,
    description,
    arguments: {},
    requires,
    needsInput: true,
    build: (_use, builder) => build(builder.fromParent(), builder),
  });
}

function property(
  id: string,
  description: string,
  producer:
    | 'entity_id'
    | 'entity_uuid'
    | 'entity_type_id'
    | 'entity_bundle'
    | 'entity_label'
    | 'entity_translations'
    | 'image_url'
    | 'image_props',
): Directive {
  return ofEntity(id, description, (entity, builder) => builder.produce(producer, { entity }));
}

function language(entity: Resolver, builder: ResolverBuilder): Resolver {
  return builder.compose(builder.produce('entity_language', { entity }), builder.fromPath('id'));
}

function translations(entity: Resolver, builder: ResolverBuilder): Resolver {
  const value = builder.fromParent();
  return builder.compose(
    builder.produce('entity_viewable_translations', { entity }),
    builder.map(builder.produce('directive_language', { value, language: value })),
  );
}

function references(
  id: string,
  description: string,
  producer: 'entity_reference' | 'entity_reference_revisions',
): Directive {
  return defineDirective({
    id,
    description: `${description} With \`single: true\`, the first of them.`,
    arguments: { field: 'String!', single: 'Boolean' },
    requires,
    needsInput: true,
    givesItems: true,
    build({ args }, builder) {
      const list = builder.produce(producer, {
        entity: builder.fromParent(),
        field: builder.fromValue(args.field),
      });
      return args.single ? builder.produce('seek', { input: list, position: builder.fromValue(0) }) : list;
    },
  });
}

export const contentDirectives = [
  defineDirective({
    id: 'loadEntity',
    description: 'The entity of `type` with a `uuid` or an `id`; with neither, the entity of the input URL.',
    arguments: { type: 'String', id: 'String', uuid: 'String', operation: 'String', route: 'String' },
    requires,
    loads: true,
    needsInput: ({ id, uuid }) => (uuid ?? id ?? '$') === '$',
    build({ args, argument, app }, builder) {
      const operation = builder.fromValue(args.operation);
      if (args.id === null && args.uuid === null) {
        if (app.getAll(Router).length === 0)
          throw new Error(
            'without "id" or "uuid" it needs the module "routing", which the app does not have.',
          );
        return builder.produce('directive_url_entity', { url: builder.fromParent(), operation });
      }
      if (args.type === null) throw new Error('with "id" or "uuid" it needs a "type".');
      const inputs = {
        type: builder.fromValue(app.get(Model).type(args.type).id),
        access_operation: operation,
      };
      return args.uuid === null
        ? builder.produce('entity_load', { ...inputs, id: argument('id') })
        : builder.produce('entity_load_by_uuid', { ...inputs, uuid: argument('uuid') });
    },
  }),
  defineDirective({
    id: 'fetchEntity',
    description:
      'An entity by id, UUID or path; `rid` picks a revision. The preview arguments have no effect.',
    arguments: {
      type: 'String',
      id: 'String',
      rid: 'String',
      language: 'String',
      operation: 'String',
      preview_user_id: 'String',
      preview_access_token: 'String',
    },
    requires,
    loads: true,
    needsInput: ({ id }) => id === '$',
    build({ args, argument, app }, builder) {
      if (args.type !== null && !args.type.startsWith('$')) app.get(Model).type(args.type);
      return builder.produce('fetch_entity', {
        type: argument('type'),
        id: argument('id'),
        revision_id: argument('rid'),
        language: argument('language'),
        access_operation: argument('operation'),
      });
    },
  }),

  property('resolveEntityId', "An entity's id.", 'entity_id'),
  property('resolveEntityUuid', "An entity's UUID.", 'entity_uuid'),
  property('resolveEntityType', "An entity's type.", 'entity_type_id'),
  property('resolveEntityBundle', "An entity's bundle.", 'entity_bundle'),
  property('resolveEntityLabel', "An entity's label.", 'entity_label'),
  ofEntity('resolveEntityLanguage', "The code of an entity's language.", language),
  defineDirective({
    id: 'resolveEntityTranslation',
    description: 'A translation of an entity; null if it is missing or denied.',
    arguments: { lang: 'String!' },
    requires,
    needsInput: true,
    build: ({ argument }, builder) =>
      builder.produce('entity_translation', { entity: builder.fromParent(), language: argument('lang') }),
  }),
  property(
    'resolveEntityTranslations',
    "An entity's translations, with null for each that is denied.",
    'entity_translations',
  ),

  ...['resolveProperty', 'property'].map((id) =>
    defineDirective({
      id,
      description:
        id === 'property'
          ? 'The older name of `@resolveProperty`.'
          : 'Follows a dotted path, such as `body.0.processed` or `field_image.entity`.',
      arguments: { path: 'String!' },
      needsInput: true,
      build: ({ args }, builder) => builder.fromPath(args.path),
    }),
  ),
  references('resolveEntityReference', 'The viewable entities that a field refers to.', 'entity_reference'),
  references(
    'resolveEntityReferenceRevisions',
    'The viewable revisions that a field names, such as paragraphs.',
    'entity_reference_revisions',
  ),

  property('imageUrl', "A file's absolute URL.", 'image_url'),
  property('imageProps', "An image file's `src`, `width` and `height`.", 'image_props'),
  defineDirective({
    id: 'focalPoint',
    description: 'Adds `focalPoint` to what `@imageProps` gives. It is always null.',
    arguments: {},
    needsInput: true,
    build: (_use, builder) =>
      builder.callback((props: object | null) => props && { ...props, focalPoint: null }),
  }),

  defineDirective({
    id: 'drupalView',
    description:
      'Runs one of the `views` given to `directives()`, and gives `rows`, `total` and `filters`. `args` is a query string.',
    arguments: { id: 'String!', args: 'String' },
    requires,
    build({ args: { id }, argument, app }, builder) {
      const { all } = app.get(Views);
      if (!all.has(id))
        throw new Error(
          `there is no view "${id}".${didYouMean(id, all.keys()) || ' Add it to the "views" of directives().'}`,
        );
      return builder.produce('directive_view', { id: builder.fromValue(id), args: argument('args') });
    },
  }),

  ...['entityTranslationsWithDefault', 'menuTranslations'].map((id) =>
    defineDirective({
      id,
      description: "Deprecated: the same as a Gatsby feed's `_translations`.",
      arguments: {},
      requires,
      needsInput: true,
      givesItems: true,
      build: (_use, builder) => translations(builder.fromParent(), builder),
    }),
  ),
  ofEntity('menuLangcode', "Deprecated: the same as a Gatsby feed's `_langcode`.", language),
  ofEntity('silverbackGatsbyEntityId', "Deprecated: the same as a Gatsby feed's `_id`.", (entity, builder) =>
    builder.produce('directive_feed_id', { entity }),
  ),
];
