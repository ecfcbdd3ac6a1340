import Fastify from 'fastify';
import mercurius, { type IResolvers } from 'mercurius';
import { createContext, resolvers } from '../blog/resolvers.js';
import { typeDefs } from '../blog/schema.js';

export async function listen(): Promise<string> {
  const app = Fastify();
  await app.register(mercurius, {
    schema: typeDefs,
    resolvers: resolvers as unknown as IResolvers,
    context: createContext,
    jit: 1,
  });
  return `${await app.listen({ host: '127.0.0.1', port: 0 })}/graphql`;
}
