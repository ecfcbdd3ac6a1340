import { defineDirective } from '../definition.js';

/** The compiler reads these itself. */
export const structuralDirectives = [
  defineDirective({
    id: 'map',
    description: 'Runs the directives after it on each item of the list that those before it give.',
    arguments: {},
    locations: ['FIELD_DEFINITION'],
  }),
  defineDirective({
    id: 'default',
    description: 'The directives after it give the value that replaces a null where this type is non-null.',
    arguments: {},
    locations: ['OBJECT', 'INTERFACE', 'UNION', 'ENUM', 'SCALAR'],
  }),
  defineDirective({
    id: 'type',
    description:
      'Makes this the type of the values for which the directives of a union or interface give `id`.',
    arguments: { id: 'String!' },
    locations: ['OBJECT'],
  }),
];
