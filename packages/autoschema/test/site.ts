import { autoschema } from 'drupelet/autoschema';
import { content, Entities } from 'drupelet/content';
import { routing } from 'drupelet/routing';
import { json, problemsOf, startApp } from '../../../test/support/index.js';
import { model as shared } from '../../../test/support/site.js';

const { article } = shared.entityTypes.node.bundles;

export const model = {
  ...shared,
  pages: { '/admin': { route: 'system.admin', title: 'Administration' } },
  menus: { main: { label: 'Main', links: [{ id: 'home', title: 'Home', url: '<front>' }] } },
  entityTypes: {
    ...shared.entityTypes,
    node: {
      bundles: {
        ...shared.entityTypes.node.bundles,
        article: {
          ...article,
          viewModes: { teaser: { fields: ['field_rank'] } },
          fields: {
            ...article.fields,
            field_link: { type: 'link', cardinality: -1 },
            field_day: { type: 'datetime' },
            field_note: { type: 'text' },
          },
        },
      },
    },
  },
};

function optionsOf({ options, modules = [], server, servers, onQuery, ...more }) {
  return {
    modules: [
      content({ database: 'sqlite::memory:', model: more.model ?? model, onQuery }),
      ...(more.routing === false ? [] : [routing()]),
      autoschema(options),
      ...modules,
    ],
    servers: servers ?? { main: { schema: 'auto', caching: true, ...server } },
  };
}

export const problemsWith = (settings) => problemsOf(optionsOf(settings));

export async function startAuto(settings = {}) {
  const statements = [];
  const app = await startApp(optionsOf({ ...settings, onQuery: (sql) => statements.push(sql) }));
  const entities = app.get(Entities);
  const run = async (query, request, server) => json(await app.server(server).execute({ query, ...request }));
  return {
    app,
    entities,
    run,
    async data(query, request, server) {
      const { data, errors } = await run(query, request, server);
      if (errors) throw new Error(errors.map(({ message }) => message).join('\n'));
      return data;
    },
    errors: async (query, request) =>
      ((await run(query, request)).errors ?? []).map(({ message }) => message),
    article: (title, values) => entities.create('node', { type: 'article', title, ...values }),
    term: (name, values) => entities.create('taxonomy_term', { vid: 'tags', name, ...values }),
    async count(query) {
      statements.length = 0;
      const { errors } = await run(query);
      if (errors) throw new Error(errors[0].message);
      return statements.filter((sql) => !/drupelet_change|"drupelet_state"/.test(sql)).length;
    },
  };
}

export const labelsOf = ({ entities }) => entities.map(({ entityLabel }) => entityLabel);
