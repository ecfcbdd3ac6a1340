// A server with the default limits, whose schema lets a query ask for any amount of work.
import { createApp, defineModule, defineProducer, defineSchema } from 'drupelet';
import { serve } from 'drupelet/http';

const broken = defineProducer({ id: 'broken', resolve: () => Promise.reject(new Error('Broken')) });

const load = defineProducer({
  id: 'load',
  consumes: { id: { type: 'integer' } },
  batch: async (calls) => calls.map(({ id }) => ({ id })),
});

const schema = defineSchema({
  id: 'endless',
  sdl: `scalar Any
        type Query { echo(value: Any): Any, self: Query, list: [Query], loaded: [Query], broken: Int }`,
  registerResolvers(registry, builder) {
    const ids = Array.from({ length: 10 }, (_, id) => id);
    registry.addFieldResolver('Query', 'echo', builder.fromArgument('value'));
    registry.addFieldResolver('Query', 'self', builder.fromValue({}));
    registry.addFieldResolver('Query', 'list', builder.fromValue(ids.map(() => ({}))));
    registry.addFieldResolver(
      'Query',
      'loaded',
      builder.compose(
        builder.fromValue(ids),
        builder.map(builder.produce(load).map('id', builder.fromParent())),
      ),
    );
    registry.addFieldResolver('Query', 'broken', builder.produce(broken));
  },
});

export async function listen(): Promise<string> {
  const modules = [defineModule({ id: 'endless', producers: [broken, load], schemas: [schema] })];
  const app = await createApp({ modules, servers: { main: { schema: 'endless' } } });
  return `${(await serve(app, { port: 0 })).url}/graphql`;
}
