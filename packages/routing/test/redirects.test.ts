import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { folder, random } from '../../../test/support/index.js';
import { violationsOf } from '../../../test/support/site.js';
import { entityAt, routedSite } from './site.js';

describe('redirects', () => {
  it('are left by an alias that changes, in its language, and go when it comes back', async () => {
    const { article, entities, resolve, listed, value } = await routedSite();
    await article({ path: '/a' });
    for (const path of ['/b', '/c', '/a']) await entities.update('node', 1, { path });
    expect(await listed()).toEqual(['en /b 301 /a', 'en /c 301 /a']);
    expect([await resolve('/b?x=1'), await resolve('/de/b'), (await value(entityAt('/c'))).id]).toEqual([
      '301 /a?x=1',
      '404',
      1,
    ]);
    await entities.update('node', 1, { status: false });
    expect(await resolve('/b')).toBe('403');
    await entities.delete('node', 1);
    expect(await listed()).toEqual([]);
  });

  it('have status codes, queries, languages and external targets', async () => {
    const { article, entities, redirects, resolve } = await routedSite();
    await article({ path: '/page' });
    await entities.update('node', 1, { path: '/seite' }, { language: 'de' });
    await redirects.add({ source: '/old', target: '/page#top', status: 302 });
    await redirects.add({ source: '/old?b=2&a=1', target: 'https://example.com/x?y=1' });
    await redirects.add({ source: '/de/alt', target: '/front-end-only' });
    expect(
      await Promise.all(['/OLD/', '/de/old', '/old?a=1&b=2', '/de/alt', '/alt'].map((path) => resolve(path))),
    ).toEqual([
      '302 /page#top',
      '302 /de/seite#top',
      '301 https://example.com/x?y=1',
      '301 /de/front-end-only',
      '404',
    ]);
    expect([await redirects.remove('/old'), await resolve('/old')]).toEqual([true, '404']);
  });

  it.each([
    [{ source: '/page', target: '/x' }, 'source hides_page'],
    [{ source: '/node/1', target: '/x' }, 'source hides_page'],
    [{ source: '/x', target: '/X/' }, 'target loop'],
    [{ source: '/b', target: '/a' }, 'target loop'],
    [{ source: '/x', target: 'javascript:alert(1)' }, 'target invalid_format'],
    [{ source: '/x', target: '/y', status: 200 }, 'status_code.0.value not_allowed'],
  ])('refuse %j', async (redirect, violation) => {
    const { article, redirects } = await routedSite();
    await article({ path: '/page' });
    await redirects.add({ source: '/a', target: '/b' });
    expect(await violationsOf(redirects.add(redirect))).toEqual([violation]);
  });

  it.each([1, 2, 3])('make no loop or chain and hide no page, whatever is edited (seed %i)', async (seed) => {
    const { article, entities, redirects, resolve, pathOf } = await routedSite();
    const r = random(seed);
    const paths = ['/a', '/b', '/c', '/d', '/e'];
    const edits = [
      () => article({ path: r.pick(paths) }),
      () =>
        entities.update(
          'node',
          1 + r.below(6),
          { path: r.pick([...paths, null]) },
          { language: r.pick(['en', 'de']) },
        ),
      () => entities.delete('node', 1 + r.below(6)),
      () =>
        redirects.add({
          source: r.pick(paths),
          target: r.pick(['', '', '/de']) + r.pick(paths),
          language: r.pick([undefined, 'en', 'de']),
        }),
      () => redirects.add({ source: r.pick(paths), target: r.pick([...paths, '/node/2']) }),
    ];
    for (let step = 0; step < 60; step++) {
      await violationsOf(r.pick(edits)());
      for (const node of (await entities.loadMany('node', [1, 2, 3, 4, 5, 6])).filter(Boolean)) {
        for (const language of node.languages)
          expect(await resolve(await pathOf(node.translation(language)))).toBe('200 Title');
      }
      for (const path of [...paths, ...paths.map((one) => `/de${one}`)]) {
        const [status, location] = (await resolve(path)).split(' ');
        if (status === '301')
          expect([path, await resolve(location)]).toEqual([path, expect.stringMatching(/^(200|404)/)]);
      }
    }
  });
});

describe('CSV', () => {
  const clean = 'source,target,status,language\n/café,/new,302,\n/alt,"https://example.org/a,b",301,de\n';
  const imported = ['* /caf%C3%A9 302 /new', 'de /alt 301 https://example.org/a,b'];
  const importing = async (content, options) => {
    const site = await routedSite();
    const outcome = await site.redirects
      .importCsv(join(folder({ 'r.csv': content }), 'r.csv'), options)
      .catch((error) => error);
    return { ...site, problems: outcome.problems?.map((problem) => problem.replace(/^.*r\.csv/, 'r.csv')) };
  };

  it.each([
    ['clean', clean],
    [
      'UTF-16 with tabs',
      Buffer.from(
        '\uFEFFFrom\tTo\tCode\tLang\r\n/café\t/new\t302\r\n/alt\thttps://example.org/a,b\t\tDE',
        'utf16le',
      ),
    ],
    [
      'a title, blank rows and other columns',
      '\uFEFFOur redirects;;\n\nNotes;LANGUAGE;New URL;Old URL;Status Code\n;;;;\nx;; /new ;/café;302.0\n;de;https://example.org/a,b;/alt;301\n',
    ],
    [
      'no headings and full URLs',
      'sep=|\nhttps://www.example.com/caf%C3%A9|https://www.example.com/new|302\nde/alt|https://example.org/a,b\n',
    ],
    ['a named code page', Buffer.from(clean, 'latin1'), { encoding: 'windows-1252' }],
  ])('reads a file with %s', async (_name, content, options = undefined) => {
    const { listed, problems } = await importing(content, options);
    expect(problems ?? (await listed())).toEqual(imported);
  });

  it.each([
    [Buffer.from(clean, 'latin1'), /^r.csv:2: the text is not UTF-8/],
    [`${clean}\n/x,\n`, /^r.csv, row 5: The target is missing/],
    [`${clean}/x,/y,soon\n`, /row 4: "soon" is not a status code/],
    [`${clean}/x,/y,,xx\n`, /row 4: The site has no language "xx"/],
    [`${clean}/new,/café\n`, /row 4: .*loop/],
    [`${clean}/CAFÉ,/other\n`, /row 4: Row 2 sends/],
    [`${clean}/x,https://example.org/a,b,301,de\n`, /row 4: it has more cells/],
    [`${clean}/x,/y,410\n`, /row 4: A redirect cannot have the status 410/],
    [`${clean}www.example.com/x,/y\n`, /row 4: .* may be a host or a path/],
    ['von,nach\n/a,/b\n', /row 1: this is neither a redirect nor headings/],
  ])('imports nothing of a file with a mistake (%#)', async (content, message) => {
    const { listed, problems } = await importing(content);
    expect([problems, await listed()]).toEqual([[expect.stringMatching(message)], []]);
  });

  it('shortens a long chain along its own links, writing each once', async () => {
    const { redirects, resolve, count } = await routedSite();
    await redirects.add({ source: '/p1', target: '/replaced' });
    const rows = Array.from({ length: 60 }, (_, at) => `/p${at},/p${at + 1}`);
    const file = join(folder({ 'r.csv': rows.join('\n') }), 'r.csv');
    expect(await count(() => redirects.importCsv(file))).toBeLessThan(60 * 100);
    expect(await resolve('/p0')).toBe('301 /p60');
  });

  it('gives a location that can go into a header', async () => {
    const { resolve } = await importing('old.html,/b?q=é 1#ü');
    expect(await resolve('/old.html')).toBe('301 /b?q=%C3%A9%201#%C3%BC');
  });

  it('exports what it reads back, with no cell that starts a formula', async () => {
    const { redirects, listed } = await importing(`${clean}=1+1,"/x?y=""z"";=2"\n`);
    let text = '';
    for await (const line of redirects.exportCsv()) text += line;
    expect(text).not.toMatch(/(^|,)"?[=+\-@]/m);
    expect(await (await importing(text)).listed()).toEqual(await listed());
  });
});
