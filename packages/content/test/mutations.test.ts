import { describe, expect, it } from '@jest/globals';
import { createAccount } from 'drupelet';
import { sleep } from '../../../test/support/index.js';
import { admin, b, call, holding, startSite } from '../../../test/support/site.js';

const argument = (...names) => Object.fromEntries(names.map((name) => [name, b.fromArgument(name)]));
const as = (id, ...permissions) => ({ account: createAccount({ id, roles: ['editor'], permissions }) });

async function newsroom() {
  const site = await startSite({
    sdl: `scalar Any type Node { title: String } type Result { entity: Node, errors: [Any] } type Change { operation: String, id: Int, entity: Node }
      type Query { ok: Int } type Mutation { update(id: ID, values: Any): Result, read(id: ID): Node } type Subscription { changes: Change }`,
    resolvers: (kit) =>
      kit
        .mockResolver('Node', 'title', b.fromPath('title.value'))
        .mockResolver(
          'Mutation',
          'update',
          call('entity_update', { type: 'node', ...argument('id', 'values') }),
        )
        .mockResolver('Mutation', 'read', call('entity_load', { type: 'node', ...argument('id') }))
        .mockResolver('Subscription', 'changes', call('entity_changes', { type: 'node' })),
  });
  for (const name of ['one', 'two']) await site.entities.create('user', { name });
  const write = async (id, inputs, requester) => {
    const { entity, errors } = await site.produce(id, { type: 'node', ...inputs }, requester);
    return errors.length > 0 ? errors.map(({ path, code }) => `${path} ${code}`) : entity;
  };
  return {
    ...site,
    write,
    create: (values, requester = as(1)) =>
      write('entity_create', { bundle: 'article', values: { title: 'New', ...values } }, requester),
  };
}

describe('mutations', () => {
  it('create for those who may, who become the owner', async () => {
    const { create, write } = await newsroom();
    expect(await create({}, {})).toEqual([' access_denied']);
    expect(await write('entity_create', { values: { type: 'page', title: 'x' } }, as(1))).toEqual([
      ' access_denied',
    ]);
    const node = await create({
      type: 'page',
      status: true,
      body: { value: 'x', format: 'basic_html' },
      field_parts: [{ entity: { field_text: 'part' } }],
    });
    expect([node.bundle, node.ownerId, node.get('field_parts')]).toEqual([
      'article',
      1,
      [{ target_id: 1, target_revision_id: 1 }],
    ]);
  });

  it.each([
    [{ title: '' }, 'title required'],
    [{ uid: 2 }, 'uid access_denied'],
    [{ sticky: true }, 'sticky access_denied'],
    [{ nid: 500 }, 'nid access_denied'],
    [{ field_secret: 'x' }, 'field_secret access_denied'],
    [{ body: { value: 'x', format: 'full_html' } }, 'body.0.format access_denied'],
    [{ field_related: [1] }, 'field_related.0.target_id missing_reference'],
    [{ field_parts: [1] }, 'field_parts.0.target_id missing_reference'],
    [{ field_tags: [{ entity: { vid: 'tags', name: 'x' } }] }, 'field_tags.0.entity access_denied'],
  ])('refuse an editor %j', async (values, violation) => {
    const { create, article, entities } = await newsroom();
    await article({ status: false, field_parts: [{ entity: { field_text: 'hidden' } }] });
    expect([await create(values), await entities.count({ type: 'node' })]).toEqual([[violation], 1]);
  });

  it('update and delete only what is their own, and not from a stale revision', async () => {
    const { create, write, entities } = await newsroom();
    const { revisionId: revision } = await create();
    const update = (requester, more) =>
      write('entity_update', { id: 1, values: { title: 'Changed' }, ...more }, requester);
    expect([await update(as(2)), await write('entity_delete', { id: 1 }, as(2))]).toEqual([
      [' access_denied'],
      [' access_denied'],
    ]);
    expect([await update(as(1), { id: 9 }), await update(as(1), { bundles: ['page'] })]).toEqual([
      [' not_found'],
      [' wrong_bundle'],
    ]);
    const outcomes = await Promise.all([update(as(1), { revision }), update(as(1), { revision })]);
    expect(outcomes.map((outcome) => outcome.label ?? outcome[0]).sort()).toEqual([
      ' stale_revision',
      'Changed',
    ]);
    expect([(await write('entity_delete', { id: 1 }, as(1))).label, await entities.load('node', 1)]).toEqual([
      'Changed',
      null,
    ]);
  });

  it('let nobody give themselves a role, or read a draft by publishing it', async () => {
    const { write, create, entities } = await newsroom();
    expect(
      await write('entity_update', { type: 'user', id: 1, values: { roles: ['editor'], pass: 'x' } }, as(1)),
    ).toEqual(['roles access_denied', 'pass access_denied']);
    await create();
    const { revisionId: revision } = await entities.update('node', 1, { title: 'Draft' }, { draft: true });
    expect(await write('entity_update', { id: 1, values: {}, revision }, as(1))).toEqual([' access_denied']);
    expect(
      (await write('entity_update', { id: 1, values: {}, revision }, as(1, 'view latest version')))
        .isDefaultRevision,
    ).toBe(true);
  });

  it("show a later field an earlier one's write", async () => {
    const { kit, article } = await newsroom();
    await article({ title: 'Old' });
    const query =
      'mutation { a: read(id: 1) { title } update(id: 1, values: { title: "New" }) { errors entity { title } } b: read(id: 1) { title } }';
    await kit.assertResults(
      query,
      {},
      { a: { title: 'Old' }, update: { errors: [], entity: { title: 'New' } }, b: { title: 'New' } },
      undefined,
      admin,
    );
  });
});

it('streams the changes that a subscriber may see, loaded afresh', async () => {
  const { app, article, entities, term } = await newsroom();
  const stream = app
    .server()
    .subscribe({ query: 'subscription { changes { operation id entity { title } } }', ...holding() });
  const after = async (...writes) => {
    const next = stream.next();
    await sleep(50);
    for (const write of writes) await write();
    return JSON.parse((await next).value.text).data.changes;
  };
  expect(
    await after(
      () => article({ status: false }),
      () => term('x'),
      () => article({ title: 'A' }),
    ),
  ).toEqual({ operation: 'insert', id: 2, entity: { title: 'A' } });
  expect(
    await after(
      () => entities.update('node', 2, { title: 'Draft' }, { draft: true }),
      () => entities.update('node', 2, { title: 'B' }),
    ),
  ).toEqual({ operation: 'update', id: 2, entity: { title: 'B' } });
  expect(
    await after(
      () => entities.delete('node', 1),
      () => entities.update('node', 2, { status: false }),
    ),
  ).toEqual({ operation: 'delete', id: 2, entity: null });
  await stream.return();
});
