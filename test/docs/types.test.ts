import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import ts from 'typescript';

const root = join(import.meta.dirname, '../..');

/** Each line that ends in `// no` must be a compile error, and no other. */
const source = `
import { DataProducer, defineProducer, type Field, ResolverBuilder, ResolverRegistry } from 'drupelet';
import 'drupelet/content';
const b = new ResolverBuilder();
const parent = b.fromParent();

b.produce('entity_load').map('bundles', parent).map('id', parent).cached();
b.produce('entity_load').map('bundle', parent); // no
b.produce('entity_lod'); // no
b.produce('entity_load', { type: parent, bundle: parent }); // no
b.produce('uppercase').map('string', 'text'); // no

const readingTime = defineProducer({
  id: 'reading_time',
  consumes: { text: { type: 'string' }, pace: { type: 'integer', default: 200 }, tags: { type: 'string', multiple: true, required: false }, node: { type: 'entity:node' } },
  resolve({ text, pace, tags, node }) {
    text.toFixed(); // no
    tags.join(); // no
    node.lable; // no
    return [text.length / pace, tags?.join(), node.label];
  },
});
defineProducer({ id: 'a', consumes: { id: { type: 'integer' } }, batch: (calls) => calls.map(({ id }) => id.toFixed()) });
defineProducer({ id: 'a', consumes: { id: { type: 'intger' } }, resolve: () => 1 }); // no

@DataProducer({ id: 'shout', consumes: { text: { type: 'string' } } })
class Shout {
  resolve({ text }: { text: string }, field: Field): string { return text + field.language; }
}

declare module 'drupelet' {
  interface Producers { reading_time: typeof readingTime; shout: typeof Shout }
}
b.produce(readingTime).map('text', parent);
b.produce(readingTime).map('txt', parent); // no
b.produce('reading_time').map('pace', parent);
b.produce('reading_time').map('speed', parent); // no
b.produce(Shout).map('text', parent);
b.produce('shout').map('txt', parent); // no
`;

/** With what `drupelet types` writes. */
const typedSchema = `
declare module 'drupelet' {
  interface SchemaTypes { Query: { article: 'id' | 'language'; all: never }; Thing: Record<never, never> }
}
const registry = new ResolverRegistry();
registry.addFieldResolver('Query', 'article', b.compose(b.produce('entity_load', { id: b.fromArgument('id') }), b.fromPath('a')));
registry.addFieldResolver('Qeury', 'article', parent); // no
registry.addFieldResolver('Query', 'artcle', parent); // no
registry.addFieldResolver('Query', 'all', b.fromArgument('id')); // no
registry.addFieldResolver('Query', 'article', b.produce('entity_load').map('id', b.fromArgument('di'))); // no
registry.addFieldResolver('Query', 'article', b.compose(b.tap(b.cond([[b.produce('seek', { input: b.fromArgument('di') })]])))); // no
registry.addTypeResolver('Thing', () => 'A');
registry.addTypeResolver('Thnig', () => 'A'); // no
`;

it('lets the type checker catch wrong ids, inputs, fields and arguments', () => {
  const file = join(root, 'examples/checked.ts');
  const text = source + typedSchema;
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile).config,
    ts.sys,
    root,
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (name === file ? text : ts.sys.readFile(name));
  const program = ts.createProgram([file], options, host);
  const checked = program.getSourceFile(file);
  const lines = text.split('\n');
  const failing = program
    .getSemanticDiagnostics(checked)
    .map(({ start }) => lines[checked.getLineAndCharacterOfPosition(start).line]);
  expect([...new Set(failing)]).toEqual(lines.filter((line) => line.endsWith('// no')));
}, 120_000);
