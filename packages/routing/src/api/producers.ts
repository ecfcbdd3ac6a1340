import { defineProducer } from 'drupelet';
import { Access } from 'drupelet/content';
import { ContentReader } from './content.js';
import { EntityRoutes, type RoutesInput, type RoutesResult } from './entity-routes.js';
import { Records } from './records.js';
import { type EntitiesInput, type Resolution, Resolutions, type ResolveArguments } from './resolutions.js';
import type { Selected } from './selection.js';
import { variantsOf } from './variants.js';

const any = { type: 'any' } as const;
const optional = { type: 'any', required: false } as const;

export const apiProducers = [
  defineProducer({
    id: 'routing_resolve_route',
    description:
      'The revision, translation and variant that a path leads to. Null if it is unknown or denied.',
    consumes: {
      path: { type: 'string' },
      locale: { type: 'string', required: false },
      contexts: optional,
      referenceOptions: optional,
      versionSelection: optional,
    },
    produces: 'ResolvedRoute',
    services: { resolutions: Resolutions },
    resolve: ({ path, ...given }, field, { resolutions }) =>
      resolutions.ofPath(path, given as ResolveArguments, field),
  }),

  defineProducer({
    id: 'routing_resolve_entities',
    description: 'The translation and variant of the entity that has each natural key.',
    consumes: { input: any },
    produces: 'ResolveEntitiesResult',
    services: { resolutions: Resolutions },
    resolve: ({ input }, field, { resolutions }) => resolutions.ofKeys(input as EntitiesInput, field),
  }),

  defineProducer({
    id: 'routing_content',
    description: 'The fields of a ResolvedRoute that the user may view, with their references resolved.',
    consumes: { resolution: any },
    produces: 'ResolvedContent',
    services: { reader: ContentReader },
    async resolve({ resolution }, field, { reader }) {
      const { selected, wish, limits } = resolution as Resolution;
      return { fields: await reader.read(selected, wish, limits, field) };
    },
  }),

  defineProducer({
    id: 'routing_metadata',
    description: 'The metadata of a ResolvedEntityRecord or an EntityRoutesResult.',
    consumes: { record: any },
    produces: 'JSON',
    services: { records: Records },
    resolve({ record }, field, { records }) {
      const { selected } = record as { selected?: Selected };
      return selected ? records.metadata(selected, field) : null;
    },
  }),

  defineProducer({
    id: 'routing_entity_routes',
    description: 'Finds the entity that has a natural key, to list its routes.',
    consumes: { input: any },
    produces: 'EntityRoutesResult',
    services: { routes: EntityRoutes },
    async resolve({ input }, field, { routes }) {
      const { naturalKey, ...rest } = input as RoutesInput & { naturalKey: string };
      return (await routes.find(rest, [naturalKey], field))[0];
    },
  }),

  defineProducer({
    id: 'routing_entities_routes',
    description: 'Finds the entity that has each natural key, to list its routes.',
    consumes: { input: any },
    produces: 'EntitiesRoutesResult',
    services: { routes: EntityRoutes },
    async resolve({ input }, field, { routes }) {
      const { naturalKeys, ...rest } = input as RoutesInput & { naturalKeys: string[] };
      const results = await routes.find(rest, naturalKeys, field);
      return { results, notFound: [...new Set(naturalKeys.filter((_key, at) => !results[at]!.found))] };
    },
  }),

  defineProducer({
    id: 'routing_routes',
    description: 'The canonical route of an EntityRoutesResult, then its other aliases and its redirects.',
    consumes: { result: any },
    produces: '[EntityRoute]',
    services: { routes: EntityRoutes },
    resolve: ({ result }, field, { routes }) => routes.routes(result as RoutesResult, field),
  }),

  defineProducer({
    id: 'routing_children',
    description: 'The children of an EntityRoutesResult. Null unless they were asked for.',
    consumes: { result: any },
    produces: '[EntityRoutesResult]',
    services: { routes: EntityRoutes },
    resolve: ({ result }, field, { routes }) => routes.children(result as RoutesResult, field),
  }),

  defineProducer({
    id: 'entity_variants',
    description:
      "An entity's variants as a write takes them, without hidden fields. Null unless the user may view and update it.",
    consumes: { entity: { type: 'entity' } },
    produces: '[{ key, contexts, fields }]',
    services: { access: Access },
    async resolve({ entity }, field, { access }) {
      if (!(await access.allows(entity, 'view', field)) || !(await access.allows(entity, 'update', field)))
        return null;
      const isShown = (name: string): boolean =>
        entity.fields.has(name) && access.allowsField(entity.fields.get(name)!, 'view', field, entity);
      return variantsOf(entity).map(({ fields, ...variant }) => ({
        ...variant,
        fields: Object.fromEntries(Object.entries(fields).filter(([name]) => isShown(name))),
      }));
    },
  }),
] as const;
