import { ConfigurationError, didYouMean } from 'drupelet';
import { type DereferenceFunction, evaluate, type ExprNode, parse } from 'groq-js';

const PURE_NAMESPACES = ['global', 'string', 'array', 'math', 'pt', 'dateTime'];
const IMPURE_FUNCTIONS = ['now', 'identity', 'anywhere', 'boost'];
/** The parts of a node that are evaluated against something other than what the node itself is. */
const INNER_SCOPES: Readonly<Record<string, string>> = {
  Filter: 'expr',
  Projection: 'expr',
  Map: 'expr',
  FlatMap: 'expr',
  PipeFuncCall: 'args',
};

/** A checked GROQ expression whose value depends on nothing but one document, its references and the locale. */
export class PathExpression {
  readonly #tree: ExprNode;
  readonly #names = new Set<string>();
  #readsEverything = false;

  /**
   * @param attributes Those of the documents that it is for.
   * @throws {ConfigurationError}
   */
  constructor(
    readonly source: string,
    attributes: readonly string[],
    place: string,
  ) {
    const problems: string[] = [];
    try {
      this.#tree = parse(source);
    } catch (cause) {
      throw new ConfigurationError(`${place}: this is not valid GROQ. ${(cause as Error).message}`, {
        cause,
      });
    }
    for (const [node, isAtRoot] of nodesOf(this.#tree, true)) {
      if (node.type === 'AccessAttribute') this.#names.add(node.name);
      if (node.type === 'FuncCall' && node.name === 'references') this.#readsEverything = true;
      const problem = problemWith(node, isAtRoot ? attributes : undefined);
      if (problem) problems.push(`${place}: ${problem}`);
    }
    if (problems.length > 0) throw new ConfigurationError(problems);
  }

  /** Whether it may read an attribute of this name, from any document. */
  readonly reads = (name: string): boolean => this.#readsEverything || this.#names.has(name);

  async evaluate(root: object, locale: string, dereference: DereferenceFunction): Promise<unknown> {
    return (await evaluate(this.#tree, { root, dataset: [], params: { locale }, dereference })).get();
  }
}

function* nodesOf(part: unknown, isAtRoot: boolean): Generator<[ExprNode, boolean]> {
  if (typeof part !== 'object' || part === null) return;
  const { type = '' } = part as { type?: string };
  if (type) yield [part as ExprNode, isAtRoot];
  for (const [key, inner] of Object.entries(part))
    yield* nodesOf(inner, isAtRoot && INNER_SCOPES[type] !== key);
}

function problemWith(node: ExprNode, attributes: readonly string[] | undefined): string | undefined {
  switch (node.type) {
    case 'Everything':
      return '"*" would search all content for each path. Follow a reference with "->" instead.';
    case 'Parameter':
      return node.name === 'locale' ? undefined : `there is no parameter $${node.name}, only $locale.`;
    case 'Tuple':
      return 'a tuple has no value. Join the parts with "+".';
    case 'FuncCall':
      return PURE_NAMESPACES.includes(node.namespace) && !IMPURE_FUNCTIONS.includes(node.name)
        ? undefined
        : `a path cannot depend on ${node.namespace}::${node.name}().`;
    case 'AccessAttribute':
      return node.base || !attributes || attributes.includes(node.name)
        ? undefined
        : `the route's types have no field "${node.name}".${didYouMean(node.name, attributes)}`;
    default:
      return undefined;
  }
}
