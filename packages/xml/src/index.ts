import { createRequire } from 'node:module';
import { type Element, Node, XMLSerializer } from '@xmldom/xmldom';
import { defineModule, defineProducer, type Module, type ProducersOf } from 'drupelet';
import { GraphQLError } from 'graphql';
import { parseHtml } from './html.js';

// Its type declarations would bring the browser's globals into the whole project.
const xpath = createRequire(import.meta.url)('xpath') as { select(query: string, context: Node): unknown };

const dom = { type: 'any', description: 'A node from `xml_parse` or `xml_xpath`.' } as const;

function toNode(value: unknown): Node {
  if (value instanceof Node) return value;
  throw new TypeError('The input "dom" must be a node from xml_parse or xml_xpath.');
}

function select(query: string, context: Node): unknown {
  try {
    return xpath.select(query, context);
  } catch (error) {
    throw new GraphQLError(`"${query}" is not valid XPath 1.0: ${(error as Error).message}`);
  }
}

const producers = [
  defineProducer({
    id: 'xml_parse',
    description: 'Parses HTML leniently, and gives the `html` element. A fragment is wrapped in one.',
    consumes: { input: { type: 'string' } },
    produces: 'dom',
    resolve: ({ input }) => parseHtml(input),
  }),
  defineProducer({
    id: 'xml_xpath',
    description:
      'The nodes that an XPath 1.0 query selects, relative to a node. A number, string or boolean is a list of one.',
    consumes: { dom, query: { type: 'string' } },
    produces: 'dom[]',
    resolve: (inputs) => [select(inputs.query, toNode(inputs.dom))].flat(),
  }),
  defineProducer({
    id: 'xml_attribute',
    description: 'The value of an attribute; empty if there is none.',
    consumes: { dom, name: { type: 'string' } },
    produces: 'string',
    resolve: (inputs) => (toNode(inputs.dom) as Partial<Element>).getAttribute?.(inputs.name) ?? '',
  }),
  defineProducer({
    id: 'xml_content',
    description:
      "A node's own text, unescaped, joined with its child elements as XML. Comments are left out.",
    consumes: { dom },
    produces: 'string',
    resolve(inputs) {
      const node = toNode(inputs.dom);
      if (node.nodeType !== Node.ELEMENT_NODE) return node.nodeValue ?? '';
      const spell = (child: Node): string => {
        if (child.nodeType === Node.ELEMENT_NODE) return new XMLSerializer().serializeToString(child);
        return child.nodeType === Node.TEXT_NODE ? child.nodeValue! : '';
      };
      return [...node.childNodes].map(spell).join('');
    },
  }),
] as const;

declare module 'drupelet' {
  interface Producers extends ProducersOf<typeof producers> {}
}

/** The `xml_*` producers, which pick HTML apart with XPath. */
export function xml(): Module {
  return defineModule({ id: 'xml', producers });
}
