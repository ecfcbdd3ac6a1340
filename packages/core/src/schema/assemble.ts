import { GraphQLSchema, Kind } from 'graphql';
import { Problems } from '../problems.js';
import type { Catalog } from '../producers/catalog.js';
import { ResolverBuilder } from '../resolvers/builder.js';
import { ResolverRegistry } from '../resolvers/registry.js';
import type { SchemaBinding } from '../steps/binding.js';
import { attachResolvers, checkProducerCalls } from './attach.js';
import { buildSchema } from './build.js';
import type { SchemaContext, SdlContext } from './definition.js';
import type { Parts } from './parts.js';
import { readSdl } from './sdl.js';

export interface Assembled {
  readonly schema: GraphQLSchema;
  readonly registry: ResolverRegistry;
}

/** SDL → schema → registry → check → compile, for one server. */
export async function assembleSchema(
  parts: Parts,
  server: Omit<SdlContext, 'document'>,
  catalog: Catalog,
  problems: Problems,
): Promise<Assembled | undefined> {
  const document = readSdl(parts, server, problems);
  const schema = document && buildSchema(document, server.server, problems);
  if (!document || !schema) {
    await checkWithoutSchema(parts, server, catalog, problems);
    return undefined;
  }

  const registry = await register(parts, { ...server, document, schema }, problems);
  attachResolvers(schema, registry, catalog, problems);
  const binding: SchemaBinding = {
    withRolePermissions: (account) => server.app.withRolePermissions(account),
  };
  schema.extensions = { ...schema.extensions, drupelet: binding };
  return { schema, registry };
}

async function register(parts: Parts, context: SchemaContext, problems: Problems): Promise<ResolverRegistry> {
  const { body, label } = parts.schema;
  const supplied = problems.attempt(`Registering the resolvers of ${label}`, () =>
    body.getResolverRegistry?.(),
  );
  // A supplied registry may be shared with other servers, so extensions write to a copy.
  const registry = supplied?.copy(label) ?? new ResolverRegistry();
  const builder = new ResolverBuilder();
  for (const part of [parts.schema, ...parts.extensions]) {
    registry.origin = part.label;
    await problems.attemptAsync(`Registering the resolvers of ${part.label}`, () =>
      part.body.registerResolvers?.(registry, builder, context),
    );
  }
  return registry;
}

/** Broken SDL need not hide the mistakes in producer calls. What fails for want of a schema is not reported. */
async function checkWithoutSchema(
  parts: Parts,
  server: Omit<SdlContext, 'document'>,
  catalog: Catalog,
  problems: Problems,
): Promise<void> {
  const context = {
    ...server,
    document: { kind: Kind.DOCUMENT, definitions: [] },
    schema: new GraphQLSchema({}),
  } as const;
  checkProducerCalls(await register(parts, context, new Problems()), catalog, problems);
}
