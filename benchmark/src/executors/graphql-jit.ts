import { makeExecutableSchema } from '@graphql-tools/schema';
import { compileQuery, isCompiledQuery } from 'graphql-jit';
import { createContext, resolvers } from '../blog/resolvers.js';
import { typeDefs } from '../blog/schema.js';
import type { Workload } from '../blog/workloads.js';
import { documentCache } from './documents.js';

const schema = makeExecutableSchema({ typeDefs, resolvers });
const compiledOf = documentCache(schema, (document) => {
  const compiled = compileQuery(schema, document, undefined, {
    customJSONSerializer: process.argv[2] === 'own-serializer',
  });
  if (!isCompiledQuery(compiled)) throw new Error(JSON.stringify(compiled));
  return compiled;
});

export async function answer({ query, variables }: Workload): Promise<string> {
  const compiled = compiledOf(query);
  return compiled.stringify(await compiled.query(undefined, createContext(), variables));
}
