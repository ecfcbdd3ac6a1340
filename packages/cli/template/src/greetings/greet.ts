import { defineProducer } from 'drupelet';

export const greet = defineProducer({
  id: 'greet',
  consumes: { name: { type: 'string' }, word: { type: 'string', default: 'Hello' } },
  resolve: ({ name, word }) => ({ text: `${word}, ${name}!` }),
});
