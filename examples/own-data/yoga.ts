import { type App, execute } from 'drupelet';
import { createYoga, type Plugin, type YogaServerInstance } from 'graphql-yoga';

const breadthFirst: Plugin = { onExecute: ({ setExecuteFn }) => setExecuteFn(execute) };

/** The same schema in Yoga, run by Drupelet's executor. */
export function yogaFor(app: App): YogaServerInstance<object, object> {
  return createYoga({ schema: app.server().schema, plugins: [breadthFirst], graphiql: false });
}
