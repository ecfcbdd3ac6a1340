import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { createAccount } from 'drupelet';
import { FileUpload, Users } from 'drupelet/content';
import { createHandler } from 'drupelet/http';
import sharp from 'sharp';
import { folder } from '../../../test/support/index.js';
import { model, startSite } from '../../../test/support/site.js';

const png = await sharp({ create: { width: 200, height: 100, channels: 3, background: 'red' } })
  .png()
  .toBuffer();
const imageStyles = {
  small: { effects: [{ id: 'image_scale', width: 50, height: 50 }] },
  huge: { effects: [{ id: 'image_scale', width: 900 }] },
  square: {
    effects: [
      { id: 'image_scale_and_crop', width: 30, height: 30, anchor: 'left-center' },
      { id: 'image_convert', extension: 'webp' },
    ],
  },
  turned: {
    effects: [
      { id: 'image_crop', width: 60, height: 20, anchor: 'right-bottom' },
      { id: 'image_rotate', degrees: 90 },
      { id: 'image_desaturate' },
    ],
  },
};

async function gallery() {
  const dir = folder({ 'outside.txt': 'outside' });
  const site = await startSite({ files: join(dir, 'files'), model: { ...model, imageStyles } });
  const user = await site.entities.create('user', { name: 'uploader' });
  const uploads = site.app.get(FileUpload);
  const where = { uri_scheme: 'public', file_directory: 'up' };
  const upload = (name, bytes = 'test', settings = {}) =>
    uploads.saveFileUpload(
      new File([bytes], name),
      { ...where, ...settings },
      { account: createAccount({ id: user.id }) },
    );
  const handler = createHandler(site.app);
  const stored = () =>
    readdirSync(dir, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => name)
      .sort();
  return {
    ...site,
    dir,
    user,
    uploads,
    where,
    upload,
    stored,
    get: (url, headers) => handler(new Request(new URL(url, 'http://localhost'), { headers })),
  };
}

describe('uploads', () => {
  it.each([
    ['test.php', 'test.php_.txt'],
    ['a.phtml.png', 'a.phtml_.png'],
    ['.htaccess', 'htaccess_.txt'],
    ['../../outside.txt', 'outside.txt'],
    ['..\\..\\x.txt. ', 'x.txt'],
    ['..', 'file'],
    ['a\0<b>.txt', 'a__b_.txt'],
  ])('save %j as %s', async (name, saved) => {
    const file = (await (await gallery()).upload(name)).getFileEntity();
    expect([file.value('uri'), file.value('status'), file.ownerId, file.value('filesize')]).toEqual([
      `public://up/${saved}`,
      false,
      1,
      4,
    ]);
  });

  it('number names that collide, even at once', async () => {
    const { upload } = await gallery();
    const files = await Promise.all([1, 2, 3].map(() => upload('a.txt')));
    expect(files.map((response) => response.getFileEntity().label).sort()).toEqual([
      'a.txt',
      'a_0.txt',
      'a_1.txt',
    ]);
  });

  it.each([
    ['a.txt', 'test', { max_filesize: 1 }, 'The file is 4 bytes exceeding the maximum file size of 1 byte.'],
    [
      'a.php',
      'test',
      { file_extensions: 'txt png' },
      'Only files with the following extensions are allowed: txt png.',
    ],
    [
      'a.png',
      png,
      { min_resolution: '0 X 300', file_extensions: '.png' },
      'The image is too small. The minimum dimensions are 0x300 pixels and the image size is 200x100 pixels.',
    ],
    [
      'a.png',
      png,
      { min_resolution: '300x50' },
      'The image is too small. The minimum dimensions are 300x50 pixels and the image size is 200x100 pixels.',
    ],
    [
      `${'a'.repeat(240)}.txt`,
      'test',
      {},
      "The file's name exceeds the 240 characters limit. Rename the file and try again.",
    ],
  ])('refuse what breaks a rule, and leave no file (%#)', async (name, bytes, settings, message) => {
    const { upload, stored } = await gallery();
    expect([(await upload(name, bytes, settings)).getViolations(), stored()]).toEqual([
      [{ message }],
      ['outside.txt'],
    ]);
  });

  it('keep none of several if one fails, skip what is no file, and scale large images down', async () => {
    const { uploads, upload, where, stored, dir } = await gallery();
    const save = (...files) => uploads.saveMultipleFileUploads(files, { ...where, file_extensions: 'txt' });
    expect([
      (await save(new File([''], 'a.txt'), new File([''], 'b.exe'))).getFileEntities(),
      stored(),
    ]).toEqual([[], ['outside.txt']]);
    expect((await save('junk', new File([''], 'a.txt'))).getFileEntities()).toHaveLength(1);
    await upload('a.png', png, {
      max_resolution: '20x20',
      file_directory: '[date:custom:\\x]/[current-user:uid]',
    });
    expect(await sharp(join(dir, 'files/x/1/a.png')).metadata()).toMatchObject({ width: 20, height: 10 });
    await expect(upload('a.txt', '', { file_directory: '../up' })).rejects.toThrow('must lie inside');
    await expect(upload('a.txt', '', { uri_scheme: undefined })).rejects.toThrow(
      'uri_scheme or file_directory missing in settings',
    );
  });
});

describe('files', () => {
  it('are served, whole or in part, and nothing beside them is', async () => {
    const { upload, produce, get, dir, entities } = await gallery();
    const url = await produce('image_url', { entity: (await upload('é #1 100%.html')).getFileEntity() });
    expect(url).toBe('https://api.example.com/sites/default/files/up/%C3%A9%20%231%20100%25.html');
    const response = await get(url);
    expect([
      await response.text(),
      response.headers.get('content-security-policy'),
      await (await get(url, { range: 'bytes=1-2' })).text(),
    ]).toEqual(['test', 'sandbox', 'es']);

    writeFileSync(join(dir, 'files/stray.txt'), 'x');
    symlinkSync(join(dir, 'outside.txt'), join(dir, 'files/link.txt'));
    for (const uri of ['public://link.txt', 'public://../outside.txt'])
      await entities.create('file', { uri });
    for (const path of ['stray.txt', 'link.txt', '..%2Foutside.txt'])
      expect((await get(`/sites/default/files/${path}`)).status).toBe(404);
  });

  it('are private to their owner, and to those who may view what holds them', async () => {
    const { app, upload, produce, get, article, entities, user } = await gallery();
    const entity = (await upload('a.png', png, { uri_scheme: 'private' })).getFileEntity();
    const statuses = (headers) =>
      Promise.all(
        ['up/a.png', 'styles/small/private/up/a.png'].map(
          async (path) => (await get(`/system/files/${path}`, headers)).status,
        ),
      );
    await article({ field_image: entity, status: false });
    expect([
      await statuses(),
      await produce('image_url', { entity }),
      await produce('image_derivative', { entity, style: 'small' }),
    ]).toEqual([[403, 403], null, null]);
    expect(await statuses({ 'api-key': await app.get(Users).createApiKey(user) })).toEqual([200, 200]);
    await entities.update('node', 1, { status: true });
    expect(await statuses()).toEqual([200, 200]);
  });

  it.each([
    ['small', 50, 25, 'png'],
    ['huge', 200, 100, 'png'],
    ['square', 30, 30, 'webp'],
    ['turned', 20, 60, 'png'],
  ])(
    'are rendered in the style %s on first request, at the size announced',
    async (style, width, height, format) => {
      const { upload, produce, get, stored } = await gallery();
      const derivative = await produce('image_derivative', {
        entity: (await upload('a.png', png)).getFileEntity(),
        style,
      });
      expect([derivative, stored().length]).toEqual([
        { url: await produce('image_style_url', { derivative }), width, height },
        2,
      ]);
      const [first] = await Promise.all([get(derivative.url), get(derivative.url)]);
      expect(await sharp(await first.arrayBuffer()).metadata()).toMatchObject({ width, height, format });
      expect(stored()).toHaveLength(3);
    },
  );

  it('are rendered in no other style, and not if they are no image', async () => {
    const { upload, produce, get, dir } = await gallery();
    mkdirSync(join(dir, 'files'));
    const [image, fake] = [
      (await upload('a.png', png)).getFileEntity(),
      (await upload('b.png')).getFileEntity(),
    ];
    expect([
      await produce('image_derivative', { entity: image, style: 'constructor' }),
      await produce('image_derivative', { entity: fake, style: 'small' }),
    ]).toEqual([null, null]);
    for (const path of ['nope/public/up/a.png', 'small/public/up/b.png'])
      expect((await get(`/sites/default/files/styles/${path}`)).status).toBe(404);
  });
});
