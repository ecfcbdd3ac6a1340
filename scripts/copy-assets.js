// Copies the explorers' browser bundles, with their licences, to where the package ships them.
import { copyFileSync, mkdirSync } from 'node:fs';

const root = new URL('../', import.meta.url);
const files = {
  'start-explorer.js': 'packages/http/browser/start-explorer.js',
  'start-voyager.js': 'packages/http/browser/start-voyager.js',
  'graphiql.js': 'node_modules/graphiql/dist/index.umd.js',
  'graphiql.css': 'node_modules/graphiql/dist/style.css',
  'graphiql.LICENSE': 'node_modules/graphiql/LICENSE',
  'react.js': 'node_modules/react/umd/react.production.min.js',
  'react-dom.js': 'node_modules/react-dom/umd/react-dom.production.min.js',
  'react.LICENSE': 'node_modules/react/LICENSE',
  'voyager.js': 'node_modules/graphql-voyager/dist/voyager.standalone.js',
  'voyager.css': 'node_modules/graphql-voyager/dist/voyager.css',
  'voyager.LICENSE': 'node_modules/graphql-voyager/LICENSE',
  'voyager.bundled.LICENSE': 'node_modules/graphql-voyager/dist/voyager.standalone.js.LICENSE.txt',
};

mkdirSync(new URL('assets', root), { recursive: true });
for (const [name, source] of Object.entries(files)) {
  copyFileSync(new URL(source, root), new URL(`assets/${name}`, root));
}
