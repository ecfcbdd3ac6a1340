import { join } from 'node:path';
import type { AppOptions } from 'drupelet';
import { content } from 'drupelet/content';
import { directives } from 'drupelet/directives';
import { gatsby } from 'drupelet/gatsby';
import { routing } from 'drupelet/routing';
import { sampleContent } from './sample-content.js';

const here = (name: string): string => join(import.meta.dirname, name);

export default {
  modules: [
    content({
      database: process.env.GARDEN_DATABASE ?? `sqlite:${here('garden.sqlite')}`,
      model: here('model.yaml'),
    }),
    routing(),
    directives(),
    gatsby(),
    sampleContent,
  ],
  servers: {
    main: { schema: 'directable', schemaDefinition: here('schema.graphqls'), extensions: ['gatsby'] },
  },
} satisfies AppOptions;
