import { describe, expect, it } from '@jest/globals';
import { createRouteResolver } from 'drupelet/routing';
import { evaluate, parse } from 'groq-js';
import { channelSite, ORIGIN } from './resolver-site.js';

describe('live resolving', () => {
  it('gives the canonical path, which route_load takes back to the entity', async () => {
    const { resolver, article, entities, pathOf, resolve } = await channelSite();
    const node = await article({ title: 'Hello', path: '/grüße & mehr' });
    const german = await entities.update('node', node.id, { title: 'Hallo' }, { language: 'de' });
    const path = await resolver.resolvePathById(node.uuid);
    expect(path).toBe(await pathOf(node));
    expect(await resolve(path)).toBe('200 Hello');
    expect(await resolver.resolveUrlById(node.uuid, { locale: 'de-AT' })).toBe(
      ORIGIN + (await pathOf(german)),
    );
    expect(await resolver.resolvePathById(node.uuid, { locale: 'fr' })).toBe(path);
    expect(await resolver.resolveDocumentByUrl(path)).toEqual({ id: node.uuid, type: 'article' });
  });

  it('evaluates expressions through references, by the route of each locale', async () => {
    const { resolver, doc, section, entities } = await channelSite();
    const { id, uuid } = await doc('setup', await section('guides'));
    await entities.update('node', id, { slug: 'einrichten' }, { language: 'de' });
    expect(await resolver.resolvePathByIds([uuid, 'missing', '__proto__'])).toEqual({
      [uuid]: '/docs/guides/setup',
    });
    expect(await resolver.resolveUrlByIds([uuid], { locale: 'de' })).toEqual({
      [uuid]: `${ORIGIN}/doku/de/einrichten`,
    });
    expect(await resolver.resolveUrlById(uuid, { locale: 'fr' })).toBeNull();
    expect(await resolver.getRoutableTypes()).toEqual(['article', 'doc', 'help-page']);
  });

  it('uses nothing that the anonymous user may not view', async () => {
    const pathExpression = 'coalesce(secret, section->slug, "open")';
    const { resolver, doc, section } = await channelSite({ routes: [{ types: ['doc'], pathExpression }] });
    const shown = await doc('a', await section('hidden', { status: false }), { secret: 'classified' });
    const draft = await doc('b', null, { status: false });
    expect(await resolver.resolvePathByIds([shown.uuid, draft.uuid])).toEqual({ [shown.uuid]: '/open' });
    expect(await resolver.preload()).toEqual({ [shown.uuid]: `${ORIGIN}/open` });
    const dataset = [];
    for await (const document of resolver.documents()) dataset.push(document);
    expect(JSON.stringify(dataset)).not.toMatch(new RegExp(`classified|hidden|${draft.uuid}`));
  });

  it("keeps an editor's slug inside its route and its origin", async () => {
    const { resolver, help } = await channelSite();
    const pathOf = async (slug) => resolver.resolvePathById((await help(slug)).uuid);
    expect(await pathOf('../admin')).toBeNull();
    expect(await pathOf('//other.example/x')).toBe('/other.example/x');
    expect(await pathOf('a?b#c\\d')).toBe('/a%3Fb%23c%5Cd');
    expect(await pathOf('/')).toBe('/');
  });

  it('takes as many statements for 1,000 ids as for 10', async () => {
    const { resolver, entities, doc, section, article, count } = await channelSite();
    const ids = await entities.transaction(async () => {
      const made = [];
      for (let at = 0, parent; at < 1000; at++) {
        if (at % 10 === 0) parent = await section(`s${at}`);
        made.push((await (at % 5 ? doc(`d${at}`, parent) : article({ title: `A${at}` }))).uuid);
      }
      return made;
    });
    const few = await count(() => resolver.resolveUrlByIds(ids.slice(0, 10)));
    let urls;
    expect(await count(async () => (urls = await resolver.resolveUrlByIds(ids)))).toBe(few);
    expect(few).toBe(3);
    expect(Object.keys(urls)).toHaveLength(1000);
    expect(await resolver.preload()).toEqual(urls);
  }, 120_000);

  it('has a base URL for each environment', async () => {
    const baseUrl = { preview: 'http://localhost:3000/site/', production: ORIGIN };
    const { app, resolver, help } = await channelSite({ baseUrl });
    const { uuid } = await help('faq');
    const preview = createRouteResolver(app, 'web', { environment: 'preview' });
    expect(await resolver.resolveUrlById(uuid)).toBe(`${ORIGIN}/faq`);
    expect(await preview.resolveUrlById(uuid)).toBe('http://localhost:3000/site/faq');
    expect(await preview.resolvePathById(uuid)).toBe('/site/faq');
    expect((await preview.resolveDocumentByUrl('/site/faq')).id).toBe(uuid);
    expect((await resolver.resolveDocumentByUrl('http://localhost:3000/site/faq')).id).toBe(uuid);
    expect(await preview.resolveDocumentByUrl('/sitefaq')).toBeNull();
    expect(() => createRouteResolver(app, 'web', { environment: 'previw' })).toThrow(
      'Did you mean "preview"?',
    );
  });
});

describe('start-up', () => {
  it.each([
    [{ pathExpression: 'slug +' }, /channels\.web\.routes\.0\.pathExpression: this is not valid GROQ/],
    [{ pathExpression: 'nope(slug)' }, /not valid GROQ/],
    [{ pathExpression: 'slgu' }, /no field "slgu"\. Did you mean "slug"/],
    [{ pathExpression: '*[_type == "doc"][0].slug' }, /Follow a reference/],
    [{ pathExpression: '$lang + slug' }, /no parameter \$lang/],
    [{ pathExpression: 'string(now())' }, /cannot depend on global::now/],
    [{ types: ['dco'] }, /no bundle "dco"\. Did you mean "doc"/],
    [{ types: ['doc', 'doc'] }, /already has a route/],
    [{ types: ['text'] }, /needs a "pathExpression"/],
    [{ locales: ['es'] }, /no language "es"/],
  ])('refuses the route %j', async (route, message) => {
    await expect(channelSite({ routes: [{ types: ['doc'], ...route }] })).rejects.toThrow(message);
  });

  it('takes the fields of referenced entities in filters and projections', async () => {
    const pathExpression = 'array::join((field_tags[]->)[weight > 0].name, "/") + "/" + lower(title)';
    const { resolver, article, term } = await channelSite({
      routes: [{ types: ['article'], pathExpression }],
    });
    const tags = [await term('a', { weight: 1 }), await term('b'), await term('c', { weight: 2 })];
    expect(await resolver.resolvePathById((await article({ field_tags: tags })).uuid)).toBe('/a/c/title');
  });
});

describe('diagnose', () => {
  it('gives each of the six statuses', async () => {
    const { app, resolver, doc, section, article } = await channelSite();
    const good = await doc('setup', await section('guides'));
    const resolved = {
      status: 'resolved',
      documentId: good.uuid,
      documentType: 'doc',
      url: `${ORIGIN}/docs/guides/setup`,
    };
    expect(await resolver.diagnose(good.uuid)).toMatchObject(resolved);
    expect(await resolver.diagnose('/docs/guides/setup/')).toMatchObject(resolved);
    expect(await resolver.diagnose(good.uuid, { locale: 'fr' })).toMatchObject({ status: 'shard_not_found' });
    expect(await resolver.diagnose((await doc('lost')).uuid)).toMatchObject({
      status: 'empty_path',
      message: expect.stringContaining('section->slug'),
    });
    expect(await resolver.diagnose((await article({ type: 'page' })).uuid)).toMatchObject({
      status: 'no_route_entry',
      documentType: 'page',
      availableRoutes: ['article', 'doc', 'help-page'],
    });
    expect(await resolver.diagnose('/nowhere')).toMatchObject({ status: 'document_not_found' });
    const other = createRouteResolver(app, 'wbe');
    expect(await other.diagnose('x')).toEqual({
      status: 'no_config',
      documentId: 'x',
      message: 'There is no channel "wbe". Did you mean "web"?',
    });
    await expect(other.preload()).rejects.toThrow('There is no channel');
  });

  it.each(['article', 'page'])('says of a hidden %s what it says of none', async (type) => {
    const { resolver, article, entities } = await channelSite();
    const { id, uuid } = await article({ type, status: false });
    const hidden = await resolver.diagnose(uuid);
    await entities.delete('node', id);
    expect(hidden).toEqual(await resolver.diagnose(uuid));
    expect(hidden.status).toBe('document_not_found');
  });
});

describe('GROQ', () => {
  it.each(['en', 'de'])(
    'gives the same paths when groq-js runs it on the documents in "%s"',
    async (locale) => {
      const { resolver, doc, section, article, help, entities } = await channelSite();
      const nodes = [
        await doc('setup', await section('guides')),
        await article({ title: 'Hi' }),
        await help('faq'),
      ];
      await entities.update('node', nodes[1].id, { title: 'Hallo' }, { language: 'de' });
      const dataset = [];
      for await (const document of resolver.documents({ locale })) dataset.push(document);
      const run = async (query, params) => (await evaluate(parse(query), { dataset, params })).get();
      const functions = (await resolver.groqFunctions({ locale })).split('\n');
      const expected = { en: ['guides/setup', 'blog/hi', 'faq'], de: ['de/setup', 'de/blog/hallo', 'faq'] }[
        locale
      ];

      for (const [at, { bundle, uuid }] of nodes.entries()) {
        const projection = await resolver.pathProjection(bundle, { locale });
        expect(await run(`*[_type == "${bundle}"]{ _id, ${projection} }`, { locale })).toEqual([
          { _id: uuid, path: expected[at] },
        ]);
        const declaration = functions.find((line) =>
          line.startsWith(`fn routes::${bundle.replace('-', '_')}Path($id) = `),
        );
        expect(await run(/ = (.*);$/.exec(declaration)[1], { id: uuid })).toBe(expected[at]);
      }
    },
  );

  it('has fixed forms', async () => {
    const { resolver } = await channelSite({ routes: [{ types: ['doc'], pathExpression: 'slug' }] });
    expect(await resolver.pathProjection('doc')).toBe('"path": slug');
    expect(await resolver.groqField('doc')).toBe('"path": slug');
    expect(await resolver.groqFunctions()).toBe(
      'fn routes::docPath($id) = *[_id == "routes-web-doc"][0].entries[doc._ref == $id][0].path;',
    );
    await expect(resolver.pathProjection('page')).rejects.toThrow('no route for the type "page"');
    await expect(resolver.rebuildType('page')).rejects.toThrow('no route for the type "page"');
  });
});
