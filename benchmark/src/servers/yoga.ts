import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createSchema, createYoga } from 'graphql-yoga';
import { type Context, createContext, resolvers } from '../blog/resolvers.js';
import { typeDefs } from '../blog/schema.js';

export async function listen(): Promise<string> {
  const yoga = createYoga({ schema: createSchema<Context>({ typeDefs, resolvers }), context: createContext });
  const server = createServer(yoga).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`;
}
