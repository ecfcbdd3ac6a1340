import { makeExecutableSchema } from '@graphql-tools/schema';
import { execute } from 'graphql';
import { createContext, resolvers } from '../blog/resolvers.js';
import { typeDefs } from '../blog/schema.js';
import type { Workload } from '../blog/workloads.js';
import { documentCache } from './documents.js';

const schema = makeExecutableSchema({ typeDefs, resolvers });
const documentOf = documentCache(schema, (document) => document);

export async function answer({ query, variables }: Workload): Promise<string> {
  const document = documentOf(query);
  return JSON.stringify(
    await execute({ schema, document, variableValues: variables, contextValue: createContext() }),
  );
}
