import { inspect } from 'node:util';
import { descriptionOf } from '../modules/decorated.js';
import type { ProduceNode, Resolver } from './resolver.js';

export function producerId({ producer }: ProduceNode): string {
  return typeof producer === 'string'
    ? producer
    : (descriptionOf(producer, 'DataProducer')?.id ?? inspect(producer));
}

export function showValue(value: unknown): string {
  return inspect(value, { depth: 2, breakLength: Infinity, maxStringLength: 80, maxArrayLength: 10 });
}

/** Draws a resolver as an indented tree. */
export function printResolver(resolver: Resolver): string {
  return lines(resolver).join('\n');
}

function lines({ node }: Resolver): string[] {
  switch (node.kind) {
    case 'value':
      return [`fromValue(${showValue(node.value)})`];
    case 'parent':
      return ['fromParent()'];
    case 'argument':
      return [`fromArgument('${node.name}')`];
    case 'callback':
      return [`callback(${node.callback.name})`];
    case 'fromContext':
      return [`fromContext('${node.name}'${node.fallback === null ? '' : `, ${showValue(node.fallback)}`})`];
    case 'compose':
      return tree('compose', node.steps.map(lines));
    case 'tap':
    case 'map':
      return tree(node.kind, [lines(node.resolver)]);
    case 'context':
      return tree(`context('${node.name}')`, [lines(node.source)]);
    case 'defaultValue':
      return tree('defaultValue', [lines(node.resolver), labelled('else', node.fallback)]);
    case 'cond':
      return tree(
        'cond',
        node.branches.flatMap(([test, result]) => [
          labelled('if', test),
          ...(result ? [labelled('then', result)] : []),
        ]),
      );
    case 'produce':
      return tree(
        `produce('${producerId(node)}')${node.cached ? '.cached()' : ''}`,
        Object.entries(node.inputs).map(([name, input]) => labelled(name, input)),
      );
  }
}

function labelled(label: string, resolver: Resolver): string[] {
  const [first, ...rest] = lines(resolver);
  return [`${label}: ${first}`, ...rest];
}

function tree(head: string, children: string[][]): string[] {
  const branches = children.flatMap((child, index) => {
    const [joint, indent] = index === children.length - 1 ? ['└─ ', '   '] : ['├─ ', '│  '];
    return child.map((line, row) => (row === 0 ? joint : indent) + line);
  });
  return [head, ...branches];
}
