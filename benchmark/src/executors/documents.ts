import { type DocumentNode, type GraphQLSchema, parse, validate } from 'graphql';

/** Parses, validates and prepares each query once, as Drupelet and any production server do. */
export function documentCache<Prepared>(
  schema: GraphQLSchema,
  prepare: (document: DocumentNode) => Prepared,
): (query: string) => Prepared {
  const cache = new Map<string, Prepared>();
  return (query) => {
    let prepared = cache.get(query);
    if (!prepared) {
      const document = parse(query);
      const [error] = validate(schema, document);
      if (error) throw error;
      cache.set(query, (prepared = prepare(document)));
    }
    return prepared;
  };
}
