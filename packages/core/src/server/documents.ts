import {
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  Lexer,
  parse,
  print,
  Source,
  specifiedRules,
  TokenKind,
  validate,
  type ValidationRule,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { digest } from '../cache/contexts.js';
import { Planner } from '../executor/plan.js';
import { sizer, validationCost } from './measure.js';
import { Refusal } from './refusal.js';
import type { ResolvedSettings } from './settings.js';

const CACHE_BYTES = 32 * 1024 * 1024;
const BYTES_PER = { token: 300, plannedField: 700 };
/** The parser recurses, so brackets must not nest without bound, whatever `queryDepth` says. */
const MOST_NESTING = 500;
/** About a quarter of a second of validation. */
const MOST_COMPARISONS = 600_000;

/** A valid document, with its plans. */
export class Prepared {
  readonly planner: Planner;
  /** What the cache last counted for it. */
  countedBytes = 0;
  #digest: string | undefined;

  constructor(
    readonly text: string,
    readonly document: DocumentNode,
    private readonly tokens: number,
    schema: GraphQLSchema,
  ) {
    this.planner = new Planner(schema, document);
  }

  /** The same for documents that differ only in layout and comments. */
  get digest(): string {
    return (this.#digest ??= digest(print(this.document)));
  }

  get bytes(): number {
    return (
      2000 + 2 * this.text.length + BYTES_PER.token * this.tokens + BYTES_PER.plannedField * this.planner.size
    );
  }
}

/** Parses and validates each document once, and keeps the most recent ones, up to a size. */
export class Documents {
  readonly #cache = new LRUCache<string, Prepared>({ maxSize: CACHE_BYTES });

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly settings: ResolvedSettings,
  ) {}

  /** @throws {Refusal} if the document is not valid or is past a limit. */
  prepare(text: string): Prepared {
    let prepared = this.#cache.get(text);
    if (prepared) return prepared;
    try {
      prepared = this.#check(text);
    } catch (error) {
      if (error instanceof GraphQLError) throw new Refusal('invalid', [error]);
      if (error instanceof RangeError) throw invalid('The document is nested too deeply.');
      throw error;
    }
    this.recount(prepared);
    return prepared;
  }

  /** Plans grow as data reaches them, so a document is weighed again after it ran. */
  recount(prepared: Prepared): void {
    const size = prepared.bytes;
    if (size === prepared.countedBytes) return;
    prepared.countedBytes = size;
    this.#cache.delete(prepared.text);
    this.#cache.set(prepared.text, prepared, { size });
  }

  #check(text: string): Prepared {
    const { queryDepth, introspection, limits } = this.settings;
    const source = new Source(text);
    const { tokens, lines } = scan(source, limits.tokens);
    // Finding the line of each node in an error takes a pass over the text, so huge documents go without.
    let document = parse(source, { noLocation: lines > 2000 || text.length > 200_000 });

    const measure = sizer(document);
    const sizes = document.definitions.flatMap((node) =>
      'selectionSet' in node ? measure(node.selectionSet) : [],
    );
    const depth = document.definitions.reduce(
      (most, node) =>
        node.kind === Kind.OPERATION_DEFINITION
          ? Math.max(most, measure(node.selectionSet).levels - 2)
          : most,
      0,
    );
    if (queryDepth && depth > queryDepth)
      throw invalid(`Max query depth should be ${queryDepth} but got ${depth}.`);

    const cost = validationCost(document, tokens, MOST_COMPARISONS);
    if (cost > MOST_COMPARISONS)
      throw invalid('The document repeats too many fields or fragments to be validated.');
    if (cost > MOST_COMPARISONS / 10) document = parse(source, { noLocation: true });

    // This rule of graphql-js spreads fragments without memory. Where that would not end, the value limit stands in.
    const multiplies = sizes.some(({ fields }) => fields > 10_000);
    const rules = specifiedRules.filter((rule) => !multiplies || rule.name !== 'MaxIntrospectionDepthRule');
    const errors = validate(this.schema, document, introspection ? rules : [...rules, noIntrospection]);
    if (errors.length > 0) throw new Refusal('invalid', errors.map(shortened));
    return new Prepared(text, document, tokens, this.schema);
  }
}

function invalid(message: string): Refusal {
  return new Refusal('invalid', [new GraphQLError(message)]);
}

function shortened(error: GraphQLError): GraphQLError {
  if (error.message.length <= 2000) return error;
  return new GraphQLError(`${error.message.slice(0, 2000)}…`, { nodes: error.nodes?.slice(0, 10) });
}

/** Counts tokens and nesting before the parser sees them. It leaves syntax errors to the parser. */
function scan(source: Source, mostTokens: number): { tokens: number; lines: number } {
  const lexer = new Lexer(source);
  let [tokens, nesting] = [0, 0];
  try {
    for (let { kind } = lexer.advance(); kind !== TokenKind.EOF; { kind } = lexer.advance()) {
      if (++tokens > mostTokens && mostTokens)
        throw invalid(`The document has more than ${mostTokens} tokens.`);
      if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) nesting++;
      if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) nesting--;
      if (nesting > MOST_NESTING)
        throw invalid(`The document is nested more than ${MOST_NESTING} levels deep.`);
    }
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
  }
  return { tokens, lines: lexer.line };
}

const noIntrospection: ValidationRule = (context) => ({
  Field(node) {
    if (node.name.value !== '__schema' && node.name.value !== '__type') return;
    const message = 'GraphQL introspection is not allowed, but the query contained __schema or __type';
    context.reportError(new GraphQLError(message, { nodes: node }));
  },
});
