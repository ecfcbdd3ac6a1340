import { ApolloServer } from '@apollo/server';
import {
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { startStandaloneServer } from '@apollo/server/standalone';
import { type Context, createContext, resolvers } from '../blog/resolvers.js';
import { typeDefs } from '../blog/schema.js';

export async function listen(): Promise<string> {
  const plugins = [ApolloServerPluginUsageReportingDisabled(), ApolloServerPluginSchemaReportingDisabled()];
  const { url } = await startStandaloneServer(new ApolloServer<Context>({ typeDefs, resolvers, plugins }), {
    listen: { host: '127.0.0.1', port: 0 },
    context: async () => createContext(),
  });
  return url;
}
