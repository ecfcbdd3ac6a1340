import { defineExtension, defineModule } from 'drupelet';
import { greet } from './greet.js';

/** Reads graphql/greetings.base.graphqls and graphql/greetings.extension.graphqls. */
const extension = defineExtension({
  id: 'greetings',
  registerResolvers(registry, builder) {
    registry.addFieldResolver(
      'Query',
      'greeting',
      builder.produce(greet).map('name', builder.fromArgument('name')),
    );
  },
});

export const greetings = defineModule({
  id: 'greetings',
  dir: import.meta.dirname,
  producers: [greet],
  extensions: [extension],
});
