import { defineProducer } from 'drupelet';
import { Entity } from 'drupelet/content';
import { isNeutral } from './inputs.js';

const optional = { type: 'any', required: false } as const;

export const chainProducers = [
  defineProducer({
    id: 'directive_prop',
    description:
      "An object's property or a map's entry. A function of the object's own is called; a method is null.",
    consumes: { value: { type: 'any' }, key: { type: 'string' } },
    produces: 'any',
    resolve({ value, key }): unknown {
      if (typeof value !== 'object' || key === '__proto__') return null;
      if (value instanceof Map) return value.get(key);
      const found = (value as Record<string, unknown>)[key];
      if (typeof found !== 'function') return found;
      return Object.hasOwn(value!, key) ? found.call(value) : null;
    },
  }),
  defineProducer({
    id: 'directive_list_of',
    description: 'A list of one value, which may be null.',
    consumes: { value: optional },
    produces: 'any[]',
    resolve: ({ value }) => [value],
  }),
  defineProducer({
    id: 'directive_language',
    description: 'Sets the language, from a code or an entity, and gives `value`.',
    consumes: { value: optional, language: optional },
    produces: 'any',
    resolve({ value, language }, field) {
      const code = language instanceof Entity && !isNeutral(language) ? language.language : language;
      if (typeof code === 'string' && code !== '') field.setContextLanguage(code);
      return value;
    },
  }),
] as const;
