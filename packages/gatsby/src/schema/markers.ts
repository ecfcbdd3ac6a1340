import { defineDirective, type Directive } from 'drupelet/directives';

function feed(id: string, description: string, types: Record<string, string>): Directive {
  return defineDirective({ id, description, arguments: types, locations: ['OBJECT'] });
}

function marker(id: string, description: string): Directive {
  return defineDirective({ id, description, arguments: {}, locations: ['FIELD_DEFINITION'] });
}

export const markers = [
  feed('entity', 'Makes the type a Gatsby feed of entities.', {
    type: 'String!',
    bundle: 'String',
    access: 'Boolean',
  }),
  feed(
    'menu',
    'Makes the type a Gatsby feed of one menu: the first of `menu_ids` and `menu_id` that is accessible.',
    {
      menu_id: 'String',
      menu_ids: '[String!]',
      item_type: 'String',
      max_level: 'Int',
    },
  ),
  feed('translatableString', 'Makes the type a Gatsby feed of the translations of interface strings.', {
    contextPrefix: 'String',
  }),
  feed(
    'stringTranslation',
    'Deprecated: a Gatsby feed of interface strings, each with all its translations.',
    {
      contextPrefix: 'String',
    },
  ),
  marker('isPath', 'Gatsby makes a page at the path that this field gives.'),
  marker('isTemplate', "This field names the page's template."),
  marker('path', 'The older name of `@isPath`.'),
  marker('template', 'The older name of `@isTemplate`.'),
];
