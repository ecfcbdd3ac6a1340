import { beforeEach, describe, expect, it } from '@jest/globals';
import { createAccount, inject } from 'drupelet';
import {
  CreateEntityBase,
  defineInputType,
  defineMutation,
  definePlugins,
  DeleteEntityBase,
  EntityCrudOutput,
  MutationPlugin,
  UpdateEntityBase,
} from 'drupelet/autoschema';
import { EntityHook, ValidationError } from 'drupelet/content';
import { admin, hook } from '../../../test/support/site.js';
import { problemsWith, startAuto } from './site.js';

const ofArticles = (name, args) => ({
  id: name,
  name,
  entityType: 'node',
  entityBundle: 'article',
  secure: true,
  type: 'EntityCrudOutput!',
  arguments: args,
});

const articleInput = defineInputType({
  id: 'article_input',
  name: 'ArticleInput',
  fields: {
    title: 'String',
    body: { type: 'String', nullable: true },
    field_secret: 'String',
    type: 'String',
    colour: 'String',
  },
});

@MutationPlugin(ofArticles('createArticle', { input: 'ArticleInput' }))
class CreateArticle extends CreateEntityBase {
  extractEntityInput(_parent, { input }) {
    return { ...input };
  }
}

@MutationPlugin(ofArticles('updateArticle', { id: 'String', input: 'ArticleInput', language: 'LanguageId' }))
class UpdateArticle extends UpdateEntityBase {
  extractEntityInput(_parent, { input }) {
    return { title: input.title, body: input.body, field_secret: input.field_secret, colour: input.colour };
  }
}

@MutationPlugin(ofArticles('deleteArticle', { id: 'String' }))
class DeleteArticle extends DeleteEntityBase {}

@MutationPlugin(ofArticles('addCredit', { input: 'ArticleInput' }))
class AddCredit extends CreateArticle {
  resolveOutput(input, args, field) {
    if (field.hasPermission('give credit')) return super.resolveOutput(input, args, field);
    return new EntityCrudOutput(
      null,
      [{ code: 403, message: 'Access denied', path: 'field_credit_status' }],
      ['You do not have the necessary permissions to create some fields for this entity.'],
    );
  }
}

const withPlugins = (plugins, ...modules) => ({
  modules: [definePlugins({ id: 'example', schema: 'auto', ...plugins }), ...modules],
});

describe('the entity bases', () => {
  const OUTPUT = '{ entity { entityLabel } errors violations { code message path } }';
  const failure = (error) => ({ entity: null, errors: [error], violations: [] });
  const success = (entityLabel) => ({ entity: { entityLabel }, errors: [], violations: [] });
  let site, editor;
  const mutate = async (call, request = editor) =>
    (await site.data(`mutation { out: ${call} ${OUTPUT} }`, request)).out;

  beforeEach(async () => {
    const mutations = [CreateArticle, UpdateArticle, DeleteArticle, AddCredit];
    const keeper = hook(EntityHook, {
      afterWrite({ before, after }) {
        if (!after && before.label === 'Kept') throw ValidationError.of('kept', '', 'It is in use.');
      },
    });
    site = await startAuto(withPlugins({ mutations, inputTypes: [articleInput] }, keeper));
    const { id } = await site.entities.create('user', { name: 'Ed' });
    editor = { account: createAccount({ id, roles: ['editor'] }) };
    await site.article('Theirs');
    await site.entities.create('node', { type: 'page', title: 'Page' });
  });

  it('create, update and delete an article', async () => {
    const read = async () =>
      (
        await site.data(
          '{ nodeById(id: "3") { title entityOwner { name } ... on NodeArticle { body { value } } } }',
        )
      ).nodeById;
    expect(await read()).toBeNull();
    expect(await mutate('createArticle(input: { title: "New", body: "Text", type: "page" })')).toEqual(
      success('New'),
    );
    expect(await mutate('updateArticle(id: "3", input: { title: "Newer" })')).toEqual(success('Newer'));
    expect(await mutate('updateArticle(id: "3", input: { title: "Neu" }, language: DE)')).toEqual(
      success('Neu'),
    );
    expect(await read()).toEqual({ title: 'Newer', entityOwner: { name: 'Ed' }, body: { value: 'Text' } });
    expect(await mutate('deleteArticle(id: "3")')).toEqual(success('Newer'));
    expect(await read()).toBeNull();
  });

  it.each([
    [
      'createArticle(input: { title: "x" })',
      'You do not have the necessary permissions to create entities of this type.',
    ],
    ['updateArticle(id: "9", input: {})', 'The requested article could not be loaded.'],
    ['updateArticle(input: {})', 'The requested article could not be loaded.'],
    ['updateArticle(id: "2", input: {})', 'The requested entity is not of the expected type article.'],
    [
      'updateArticle(id: "1", input: {})',
      'You do not have the necessary permissions to update this article.',
    ],
    ['deleteArticle(id: "9")', 'The requested entity could not be loaded.'],
    ['deleteArticle(id: "2")', 'The requested entity is not of the expected type article.'],
    ['deleteArticle(id: "1")', 'You do not have the necessary permissions to delete this entity.'],
  ])('refuse an anonymous %s', async (call, error) => {
    expect(await mutate(call, {})).toEqual(failure(error));
  });

  it('report an unknown field and a refused deletion as errors', async () => {
    expect(await mutate('updateArticle(id: "1", input: { colour: "red" })', admin)).toEqual(
      failure('The entity update failed with exception: Field colour is unknown.'),
    );
    await site.article('Kept');
    expect(await mutate('deleteArticle(id: "3")', admin)).toEqual(
      failure('Entity deletion failed with exception: It is in use.'),
    );
  });

  it('give violations for wrong values and for fields that the user may not edit', async () => {
    const paths = async (input) => {
      const { entity, errors, violations } = await mutate(`createArticle(input: ${input})`);
      return [entity, errors, violations.map(({ path }) => path)];
    };
    expect(await paths('{ body: "No title" }')).toEqual([null, [], ['title']]);
    expect(await paths('{ title: "x", field_secret: "y" }')).toEqual([null, [], ['field_secret']]);
    expect(await site.entities.load('node', 3)).toBeNull();
  });

  it('let resolveOutput give a violation of its own', async () => {
    expect(await mutate('addCredit(input: { title: "x" })')).toEqual({
      entity: null,
      violations: [{ code: '403', message: 'Access denied', path: 'field_credit_status' }],
      errors: ['You do not have the necessary permissions to create some fields for this entity.'],
    });
    expect(await mutate('addCredit(input: { title: "x" })', admin)).toEqual(success('x'));
  });
});

it('calls an injected service, with the defaults of an input type', async () => {
  class Garage {
    cars = [];
    insertVehicle = (car) => (this.cars.push(car), car);
  }
  @MutationPlugin({
    id: 'buy_car',
    name: 'buyCar',
    secure: true,
    type: 'Car',
    arguments: { car: 'CarInput!' },
  })
  class BuyCar {
    constructor(@inject(Garage) private garage) {}

    resolve(_parent, { car }) {
      return this.garage.insertVehicle(car);
    }
  }
  const site = await startAuto(
    withPlugins({
      sdl: 'type Car { type: String, wheels: Int }',
      services: (container) => container.bind(Garage).toSelf(),
      mutations: [BuyCar],
      inputTypes: [
        defineInputType({
          id: 'car',
          name: 'CarInput',
          fields: { type: 'String!', wheels: { type: 'Int', default: 4 } },
        }),
      ],
    }),
  );
  const car = { type: 'Van', wheels: 4 };
  expect(await site.data('mutation { buyCar(car: { type: "Van" }) { type wheels } }')).toEqual({
    buyCar: car,
  });
  expect(site.app.get(Garage).cars).toEqual([car]);
});

it('withholds an entity that the user may not view, and runs no insecure mutation', async () => {
  const peek = {
    id: 'peek',
    name: 'peek',
    type: 'EntityCrudOutput',
    resolve: () => new EntityCrudOutput(draft),
  };
  const mutations = [
    defineMutation({ ...peek, secure: true }),
    defineMutation({ ...peek, id: 'risky', name: 'risky' }),
  ];
  const site = await startAuto(withPlugins({ mutations }));
  const draft = await site.article('Draft', { status: false });
  expect(await site.data('mutation { peek { entity { entityId } } }')).toEqual({ peek: { entity: null } });
  expect(await site.errors('mutation { risky { errors } }')).toEqual([
    "Unable to resolve insecure field 'risky'.",
  ]);
});

it('has no mutation type without a mutation', async () => {
  expect((await startAuto(withPlugins({}))).app.server().schema.getMutationType()).toBeUndefined();
});

it.each([
  [
    { entityBundle: 'artcle' },
    /"gone" of module "example": "node" has no bundle "artcle". Did you mean "article"/,
  ],
  [{ entityType: undefined }, /needs an "entityType"/],
  [{ arguments: {} }, /needs an argument "id"/],
  [{ arguments: { id: 'String', input: 'NoInput' } }, /no type "NoInput"/],
])('refuses %j at start-up', async (change, message) => {
  @MutationPlugin({ ...ofArticles('gone', { id: 'String' }), ...change })
  class Gone extends DeleteEntityBase {}
  expect(await problemsWith(withPlugins({ mutations: [Gone] }))).toEqual([expect.stringMatching(message)]);
});
