import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it } from '@jest/globals';
import { ChangeLog } from 'drupelet/content';
import { routing } from 'drupelet/routing';
import { folder } from '../../../test/support/index.js';
import { b, call, labels, startSite } from '../../../test/support/site.js';

const formats = join(import.meta.dirname, 'formats');

it.each(readdirSync(formats).filter((name) => name.endsWith('.gz')))(
  'opens %s whole, and goes on writing',
  async (name) => {
    const dir = folder({ 'site.sqlite': gunzipSync(readFileSync(join(formats, name))) });
    const { app, entities, kit, produce, read, article } = await startSite({
      database: `sqlite:${dir}/site.sqlite`,
      model: join(formats, 'model.yaml'),
      modules: [routing()],
      sdl: 'type Query { roles: [String] }',
      resolvers: (schema) =>
        schema.mockResolver('Query', 'roles', b.compose(call('current_user'), b.fromPath('roles'))),
    });
    const versions = [{}, { language: 'de' }, { revision: 1 }, { revision: 'latest' }];
    expect(labels(await Promise.all(versions.map((options) => entities.load('node', 1, options))))).toEqual([
      'Crème 🍫',
      'Sahne',
      'First',
      'Draft',
    ]);
    expect(await read(await entities.load('node', 1), 'body.processed')).toBe('<p>Text</p>');
    expect(
      await entities.query({ type: 'node', filters: [{ field: 'field_tags.entity.name', value: 'SWEET' }] }),
    ).toEqual([1]);
    expect(await produce('route_resolve', { path: '/first' })).toMatchObject({
      status: 301,
      location: '/cr%C3%A8me',
    });
    const response = await kit.request(
      { query: '{ roles }' },
      { headers: { authorization: `Basic ${btoa('ann:secret')}` } },
    );
    expect((await response.json()).data.roles).toEqual(['authenticated', 'editor']);
    expect([
      await entities.state.get('test:kept'),
      await app.get(ChangeLog).head(),
      (await article()).id,
    ]).toEqual([{ a: 1 }, 11, 3]);
  },
);
