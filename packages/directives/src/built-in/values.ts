import { type Resolver, ResolverBuilder } from 'drupelet';
import { defineDirective } from '../definition.js';

export function propertyOfParent(key: string): Resolver {
  const builder = new ResolverBuilder();
  return builder.produce('directive_prop', { value: builder.fromParent(), key: builder.fromValue(key) });
}

/** Every request gets the same constant, so none may change it. */
function parseConstant(json: string): unknown {
  try {
    return JSON.parse(json, (_key, value: unknown) => Object.freeze(value));
  } catch (cause) {
    throw new Error(`"json" is not JSON. ${(cause as Error).message}`, { cause });
  }
}

/** These need no other module. */
export const valueDirectives = [
  defineDirective({
    id: 'value',
    description: 'A constant: the first argument that is given, or null.',
    arguments: { json: 'String', string: 'String', int: 'Int', float: 'Float', boolean: 'Boolean' },
    build: ({ args: { json, string, int, float, boolean } }, builder) =>
      builder.fromValue(json === null ? (string ?? int ?? float ?? boolean) : parseConstant(json)),
  }),
  defineDirective({
    id: 'prop',
    description: 'A property of an object, or an entry of a map.',
    arguments: { key: 'String!' },
    needsInput: true,
    build: ({ args }) => propertyOfParent(args.key),
  }),
  defineDirective({
    id: 'seek',
    description: 'The item of a list at a position, counted from 0.',
    arguments: { pos: 'Int!' },
    needsInput: true,
    build: ({ argument }, builder) =>
      builder.produce('seek', { input: builder.fromParent(), position: argument('pos') }),
  }),
  defineDirective({
    id: 'arg',
    description: 'An argument of the field.',
    arguments: { name: 'String!' },
    build: ({ args, fieldArgument }) => fieldArgument(args.name),
  }),
  defineDirective({
    id: 'lang',
    description:
      'Sets the language for the rest of the chain and the fields below, and passes its input on. Without `code`, the input gives it: a language code or an entity.',
    arguments: { code: 'String' },
    needsInput: ({ code }) => code === null,
    build: ({ args, argument }, builder) =>
      builder.produce('directive_language', {
        value: builder.fromParent(),
        language: args.code === null ? builder.fromParent() : argument('code'),
      }),
  }),
];
