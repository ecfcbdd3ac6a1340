import type { AppOptions } from 'drupelet';
import { greetings } from './src/greetings/module.js';

export default {
  modules: [greetings],
  servers: {
    main: {
      schema: 'composable',
      extensions: ['greetings'],
      explorer: { query: '{\n  greeting(name: "world") {\n    text\n  }\n}\n' },
    },
  },
} satisfies AppOptions;
