/* global document, GraphQLVoyager */
const tool = document.getElementById('tool');

const introspection = fetch(tool.dataset.endpoint, {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({ query: GraphQLVoyager.voyagerIntrospectionQuery }),
}).then((response) => response.json());

GraphQLVoyager.renderVoyager(tool, { introspection });
