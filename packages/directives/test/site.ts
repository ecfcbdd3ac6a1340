import { join } from 'node:path';
import { content, Entities } from 'drupelet/content';
import { directives } from 'drupelet/directives';
import { routing } from 'drupelet/routing';
import { folder, json, problemsOf, recordingLogger, startApp } from '../../../test/support/index.js';
import { model } from '../../../test/support/site.js';

export function optionsFor(sdl, { modules = [], settings = {}, ...options } = {}) {
  const schemaDefinition = join(folder({ 'schema.graphqls': sdl }), 'schema.graphqls');
  return {
    modules: [...modules, directives(options)],
    servers: { main: { schema: 'directable', schemaDefinition, ...settings } },
  };
}

/** The problems of a schema, each with its file's folder left out. */
export async function mistakesIn(sdl, options) {
  return (await problemsOf(optionsFor(sdl, options))).map((problem) =>
    problem.replace(/\S*\/(?=schema\.)/g, ''),
  );
}

export async function startSchema(sdl, options) {
  const logger = recordingLogger();
  const app = await startApp({ ...optionsFor(sdl, options), logger });
  const run = async (query, request = {}) => json(await app.server().execute({ query, ...request }));
  const data = async (query, request = {}) => {
    const result = await run(query, request);
    if (result.errors) throw new Error(JSON.stringify(result.errors));
    return result.data;
  };
  return { app, run, data, logger };
}

export const siteModules = (options = {}) => [
  content({ database: 'sqlite::memory:', baseUrl: 'https://api.example.com', model, ...options }),
  routing(),
];

export async function startContent(sdl, { content: more = {}, modules = [], ...options } = {}) {
  const statements = [];
  const own = siteModules({ onQuery: (sql) => statements.push(sql), ...more });
  const site = await startSchema(sdl, { ...options, modules: [...own, ...modules] });
  const entities = site.app.get(Entities);
  const article = (values = {}) => entities.create('node', { type: 'article', title: 'Title', ...values });
  return { ...site, entities, statements, article };
}
