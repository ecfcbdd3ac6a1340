import { isIterableObject } from 'graphql/jsutils/isIterableObject.js';
import { defineProducer, type ProducersOf } from './definition.js';
import { propertyPath } from './property-path.js';

const uppercase = defineProducer({
  id: 'uppercase',
  description: 'Upper-cases the ASCII letters of a string, as PHP does.',
  consumes: { string: { type: 'string' } },
  produces: 'string',
  resolve: ({ string }) => string.replace(/[a-z]+/g, (letters) => letters.toUpperCase()),
});

const seek = defineProducer({
  id: 'seek',
  description: 'The item of a list at a position, counted from 0; null outside the list.',
  consumes: { input: { type: 'any', required: false }, position: { type: 'integer' } },
  produces: 'any',
  resolve: ({ input, position }) => {
    if (!isIterableObject(input) || position < 0) return null;
    let at = 0;
    for (const item of input) if (at++ === position) return item;
    return null;
  },
});

export const builtInProducers = [propertyPath, seek, uppercase] as const;

declare module './definition.js' {
  interface Producers extends ProducersOf<typeof builtInProducers> {}
}
