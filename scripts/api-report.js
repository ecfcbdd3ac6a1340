// Prints all that users may rely on: exports with their signatures, commands with their flags, and routes.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { createProgram } from '../dist/cli/src/program.js';
import { routesOf } from '../dist/http/src/handler.js';
import { createApp } from 'drupelet';
import { content } from 'drupelet/content';
import { gatsby } from 'drupelet/gatsby';
import { directives } from 'drupelet/directives';
import { routing } from 'drupelet/routing';
import { seo } from 'drupelet/seo';

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
const entries = Object.entries(JSON.parse(readFileSync(path('package.json'), 'utf8')).exports).filter(
  ([, { types }]) => types,
);
const program = ts.createProgram(
  entries.map(([, { types }]) => path(types)),
  { module: ts.ModuleKind.NodeNext, skipLibCheck: true },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol) =>
  symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const isOwn = (node) => node.getSourceFile().fileName.startsWith(path('dist/'));
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const exported = entries.map(([name, { types }]) => [
  `drupelet${name.slice(1)}`,
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path(types)))).map(resolved),
]);

/** Also gains the types that the exports mention: users meet those too, though they cannot import them. */
const known = new Set(exported.flatMap(([, symbols]) => symbols));
const mentioned = [];

function describe(symbol) {
  const visit = (node) => {
    // Producers are listed, with their inputs, in docs/producers-reference.md.
    const other =
      ts.isIdentifier(node) && symbol.name !== 'Producers' && resolved(checker.getSymbolAtLocation(node));
    const isTopLevel =
      other &&
      other.declarations?.some(
        (one) => isOwn(one) && statementOf(one).parent && ts.isSourceFile(statementOf(one).parent),
      );
    if (isTopLevel && !known.has(other)) {
      mentioned.push(other);
      known.add(other);
    }
    ts.forEachChild(node, visit);
  };
  const own = (symbol.declarations ?? []).filter(isOwn).map(statementOf);
  own.forEach(visit);
  const texts = own.map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
  return (
    [...new Set(texts)]
      .join('\n')
      .replace(/^(export )?(declare )?/gm, '')
      .replace(/^ +(#private|private .*);\n/gm, '') || `re-exported ${symbol.name}`
  );
}

const byName = (a, b) => (a.name < b.name ? -1 : Number(a.name > b.name));
for (const [name, symbols] of exported)
  console.log(`## ${name}\n\n${symbols.sort(byName).map(describe).join('\n')}\n`);
const unexported = [];
for (const symbol of mentioned) unexported.push({ name: symbol.name, text: describe(symbol) });
console.log(
  `## Types that the exports mention\n\n${unexported
    .sort(byName)
    .map(({ text }) => text)
    .join('\n')}\n`,
);

const commands = (command, above) => {
  const name = `${above}${command.name()}`;
  const args = command.registeredArguments.map((argument) =>
    argument.required ? `<${argument.name()}>` : `[${argument.name()}]`,
  );
  return [
    [name, ...args].join(' '),
    ...command.options.map(({ flags }) => `    ${flags}`),
    ...command.commands.flatMap((inner) => commands(inner, `${name} `)),
  ];
};
console.log(`## Commands\n\n${commands(createProgram(), '').join('\n')}\n`);

const app = await createApp({
  modules: [
    content({ database: 'sqlite::memory:' }),
    routing(),
    seo({ baseUrl: 'https://www.example.com', sitemap: {}, sitemaps: { NAME: {} } }),
    directives(),
    gatsby(),
    { id: 'report', schemas: [{ id: 'report', sdl: 'type Query { a: Int }' }] },
  ],
  servers: { main: { schema: 'report', endpoint: '/ENDPOINT' } },
});
console.log(
  `## Routes\n\nGET, POST /ENDPOINT\n${routesOf(app)
    .map(({ method = 'GET', path }) => `${method} ${path}`)
    .join('\n')}`,
);
await app.close();
