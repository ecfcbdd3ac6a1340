import { expect, it } from '@jest/globals';
import { AccessHook } from 'drupelet/content';
import { random, recordingLogger, sleep, until } from '../../../test/support/index.js';
import { emptyDatabase, hook } from '../../../test/support/site.js';
import { channelSite, model, ORIGIN } from './resolver-site.js';

it('finds a document by any spelling of its URL, without loading content', async () => {
  const { resolver, help, count } = await channelSite();
  const found = { id: (await help('café')).uuid, type: 'help-page' };
  for (const url of ['/café', 'café', '/caf%C3%A9/', '/CAFÉ?a=1#b', `${ORIGIN}/caf%C3%A9/?a#b`])
    expect(await resolver.resolveDocumentByUrl(url)).toEqual(found);
  for (const url of ['/caf', '/%', '', 'https://other.example/café', 'http://', 'mailto:café', '/a\0'])
    expect(await resolver.resolveDocumentByUrl(url)).toBeNull();
  expect(await count(() => resolver.resolveDocumentByUrl('/café'))).toBe(0);
});

it('follows a referenced parent as it is renamed, hidden, shown and deleted', async () => {
  const { resolver, doc, section, entities } = await channelSite();
  const parent = await section('guides');
  const { uuid } = await doc('setup', parent);
  const after = async (values) => {
    await entities.update('taxonomy_term', parent.id, values);
    return (await resolver.preload())[uuid];
  };
  expect(await resolver.preload()).toEqual({ [uuid]: `${ORIGIN}/docs/guides/setup` });
  expect(await after({ slug: 'manuals' })).toBe(`${ORIGIN}/docs/manuals/setup`);
  expect(await resolver.resolveDocumentByUrl('/docs/guides/setup')).toBeNull();
  expect(await after({ status: false })).toBeUndefined();
  expect(await after({ status: true })).toBe(`${ORIGIN}/docs/manuals/setup`);
  await entities.delete('taxonomy_term', parent.id);
  expect(await resolver.preload()).toEqual({});
});

it("is current right after another server's import, which runs no hooks", async () => {
  const database = await emptyDatabase({ shared: true });
  const [one, other] = [await channelSite({}, { database }), await channelSite({}, { database })];
  expect(await one.resolver.preload()).toEqual({});
  await other.entities.transaction(async (transaction) => {
    const translations = {
      en: { title: [{ value: 'T' }], status: [{ value: true }], slug: [{ value: 'imported' }] },
    };
    const revisions = [{ id: 7, defaultLanguage: 'en', translations }];
    await transaction
      .mirror('node')
      .put([{ id: 7, uuid: 'seven', bundle: 'help-page', defaultRevision: 7, revisions }]);
  });
  const answers = await Promise.all(
    [one, other, one].map(({ resolver }) => resolver.resolveDocumentByUrl('/imported')),
  );
  expect(answers).toEqual(Array(3).fill({ id: 'seven', type: 'help-page' }));
});

it('keeps apart the maps of servers whose routes differ', async () => {
  const database = await emptyDatabase({ shared: true });
  const old = await channelSite({}, { database });
  const { uuid } = await old.help('faq');
  await old.resolver.preload();
  const next = await channelSite(
    { routes: [{ types: ['help-page'], pathExpression: 'upper(slug)' }] },
    { database },
  );
  expect(await next.resolver.preload()).toEqual({ [uuid]: `${ORIGIN}/FAQ` });
  expect(await old.resolver.preload()).toEqual({ [uuid]: `${ORIGIN}/faq` });
});

it('keeps nothing of a transaction that is undone', async () => {
  const { resolver, help, entities } = await channelSite();
  const undone = entities.transaction(async () => {
    await help('ghost');
    await resolver.preload();
    throw new Error('Undo');
  });
  await expect(undone).rejects.toThrow('Undo');
  expect(await resolver.preload()).toEqual({});
});

it('reports two documents with one path, until one gives way', async () => {
  const logger = recordingLogger();
  const { resolver, help, entities } = await channelSite({}, { logger });
  const [first, second] = [await help('faq'), await help('FAQ/')];
  const [conflict, ...others] = await resolver.conflicts();
  expect([conflict.url, others]).toEqual([`${ORIGIN}/faq`, []]);
  expect(new Set(conflict.documents.map(({ id }) => id))).toEqual(new Set([first.uuid, second.uuid]));
  expect(logger.entries).toContainEqual(
    expect.objectContaining({ level: 'warn', documents: [first.uuid, second.uuid] }),
  );
  expect((await resolver.diagnose(second.uuid)).conflictsWith).toEqual([first.uuid]);
  expect((await resolver.resolveDocumentByUrl('/faq')).id).toBe(first.uuid);
  await entities.delete('node', first.id);
  expect(await resolver.conflicts()).toEqual([]);
  expect((await resolver.resolveDocumentByUrl('/faq')).id).toBe(second.uuid);
});

it.each(['entry', 'path'])('is repaired by rebuildType when its %s rows are lost', async (kind) => {
  const { resolver, help, entities } = await channelSite();
  const { uuid } = await help('faq');
  await resolver.preload();
  await entities.transaction(async ({ state }) => {
    const names = [...(await state.list('routing:map:')).keys()].filter((name) => name.includes(`:${kind}:`));
    await state.setMany(new Map(names.map((name) => [name, undefined])));
  });
  expect(await resolver.diagnose(uuid)).toMatchObject({ status: 'shard_not_found', url: `${ORIGIN}/faq` });
  await resolver.rebuildType('help-page', { locale: 'de' });
  expect((await resolver.diagnose(uuid, { locale: 'de' })).status).toBe('resolved');
  expect((await resolver.diagnose(uuid)).status).toBe('shard_not_found');
  await resolver.rebuildType('help-page');
  expect((await resolver.diagnose(uuid)).status).toBe('resolved');
});

it("follows the tags of an access hook's own loader, and its age limit", async () => {
  let isOpen = true;
  let maxAge = -1;
  const flag = {
    name: 'flag',
    load: (keys, field) => (field.addCacheTags(['embargo']), keys.map(() => isOpen)),
  };
  const embargo = {
    entityTypes: ['node'],
    async entity(_entity, _operation, _viewer, field) {
      if (maxAge >= 0) field.mergeCacheMaxAge(maxAge);
      return (await field.load(flag, 1)) ? undefined : false;
    },
  };
  const { app, resolver, help } = await channelSite({}, { modules: [hook(AccessHook, embargo)] });
  await help('faq');
  expect(await resolver.resolveDocumentByUrl('/faq')).not.toBeNull();
  [isOpen, maxAge] = [false, 0];
  await app.invalidateTags(['embargo']);
  expect(await resolver.resolveDocumentByUrl('/faq')).toBeNull();
  isOpen = true;
  await sleep(5);
  expect(await resolver.resolveDocumentByUrl('/faq')).not.toBeNull();
});

it('does its work in the background while it listens', async () => {
  const { resolver, help, entities } = await channelSite();
  const isStored = async (slug) =>
    JSON.stringify([...(await entities.state.list('routing:map:'))]).includes(`"${slug}"`);
  const stop = resolver.listen();
  await help('heard');
  await until(() => isStored('heard'));
  await resolver.preload();
  stop();
  await help('unheard');
  await sleep(100);
  expect(await isStored('unheard')).toBe(false);
});

it('maps a type with text ids and no bundles', async () => {
  const gadget = { idType: 'string', permissions: { view: true }, links: { canonical: '/gadget/{id}' } };
  const { resolver, entities } = await channelSite(
    { routes: [{ types: ['gadget'] }] },
    { model: { ...model, entityTypes: { ...model.entityTypes, gadget } } },
  );
  const { uuid } = await entities.create('gadget', { id: 'a:b' });
  expect(await resolver.preload()).toEqual({ [uuid]: `${ORIGIN}/gadget/a%3Ab` });
  expect(await resolver.resolveDocumentByUrl('/gadget/a:b')).toEqual({ id: uuid, type: 'gadget' });
});

it('agrees with live resolving after any series of writes', async () => {
  const { resolver, entities, doc, section, article } = await channelSite();
  const { pick, below, chance } = random(8);
  const sections = [await section('a'), await section('b')];
  const ids = [];
  const nodes = [];
  const word = () => `w${below(6)}`;
  const made = (node) => (nodes.push(node), ids.push(node.uuid));
  const change = (node, options) => {
    const values = node.bundle === 'doc' ? { slug: word(), section: pick(sections) } : { title: word() };
    return entities.update('node', node.id, { ...values, status: chance(0.8) }, options);
  };
  const steps = [
    async () => made(await doc(word(), pick(sections))),
    async () => made(await article({ title: word() })),
    () => change(pick(nodes), { language: pick(['en', 'de']) }),
    () => change(pick(nodes), { draft: true }),
    () => entities.update('taxonomy_term', pick(sections).id, { slug: word(), status: chance(0.8) }),
    () => nodes.length > 1 && entities.delete('node', nodes.splice(below(nodes.length), 1)[0].id),
  ];
  await steps[0]();
  for (let step = 0; step < 120; step++) {
    await pick(steps)();
    if (chance(0.5)) continue;
    for (const locale of ['en', 'de'])
      expect(await resolver.preload({ locale })).toEqual(await resolver.resolveUrlByIds(ids, { locale }));
  }
}, 120_000);
