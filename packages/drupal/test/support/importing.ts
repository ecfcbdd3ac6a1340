import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { content, Entities, Model } from 'drupelet/content';
import { importDrupal } from 'drupelet/drupal';
import { routing } from 'drupelet/routing';
import { closing, folder, json, startApp } from '../../../../test/support/index.js';
import { call } from '../../../../test/support/site.js';
import { sampleSite } from './sample-site.js';

/** A Drupal site, and a folder to import it into. */
export function setUp(options = {}) {
  const dir = folder();
  const drupal = closing(sampleSite(join(dir, 'drupal.sqlite'), options));
  const out = join(dir, 'site');
  const run = (more = {}) =>
    importDrupal({ source: drupal.url, out, baseUrl: 'https://www.example.com', ...more });
  return {
    drupal,
    out,
    run,
    open: (modules) => openSite(out, { modules }),
    read: (name) => readFileSync(join(out, name), 'utf8'),
    article: (id, values = {}) =>
      drupal.save(
        'node',
        { id, bundle: 'article' },
        { en: { title: `Article ${id}`, status: 1, uid: 1, ...values } },
      ),
    alias: (id, path, alias, language = 'en') =>
      drupal.save('path_alias', { id }, { [language]: { path, alias, status: 1 } }),
  };
}

export async function openSite(out, { database = `sqlite:${join(out, 'site.sqlite')}`, modules = [] } = {}) {
  const app = await startApp({
    modules: [
      content({ database, model: join(out, 'model.yaml'), files: join(out, 'files') }),
      routing(join(out, 'routing.yaml')),
      ...modules,
    ],
  });
  const produce = async (id, inputs, requester) => (await app.evaluate(call(id, inputs), requester)).value;
  return { app, entities: app.get(Entities), model: app.get(Model), produce };
}

/** Every revision of every entity, for comparing two sites. */
export async function contentOf({ entities, model }, mostRevisions = 200) {
  const all = {};
  for (const type of model.entityTypes.values()) {
    if (type.configTag) continue;
    const found = await entities.loadMany(type.id, await entities.query({ type: type.id, limit: 1000 }));
    const numbers = Array.from({ length: mostRevisions }, (_, index) => index + 1);
    const revisions = await entities.loadRevisions(
      type.id,
      found.flatMap(({ id }) => numbers.map((number) => [id, number])),
    );
    all[type.id] = [...found, ...revisions].filter(Boolean).map(({ record }) => json(record));
  }
  return all;
}

/** The files of a folder and their contents, without databases. */
export function filesOf(dir) {
  const names = readdirSync(dir, { recursive: true }).filter(
    (name) => !name.includes('.sqlite') && statSync(join(dir, name)).isFile(),
  );
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(dir, name), 'latin1')]));
}
