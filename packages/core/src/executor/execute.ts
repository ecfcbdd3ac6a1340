import {
  assertValidSchema,
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
} from 'graphql';
import type { MaybePromise } from '../maybe-promise.js';
import type { Operation } from '../runtime/operation.js';
import { adoptOperation, operationForContext } from '../steps/binding.js';
import { Execution } from './execution.js';
import { Planner } from './plan.js';

const planners = new WeakMap<GraphQLSchema, WeakMap<DocumentNode, Planner>>();

/**
 * The breadth-first executor, as a drop-in for `execute` of graphql-js. It runs any schema, and runs
 * Drupelet's resolvers a column at a time. Plans are kept for as long as the caller keeps the document.
 *
 * @example
 * createYoga({ schema: server.schema, plugins: [{ onExecute: ({ setExecuteFn }) => setExecuteFn(execute) }] });
 */
export function execute(
  args: ExecutionArgs & { readonly signal?: AbortSignal },
): MaybePromise<ExecutionResult> {
  const { schema, document } = args;
  assertValidSchema(schema);
  const definition = selectOperation(document, args.operationName);
  if (definition instanceof GraphQLError) return { errors: [definition] };

  let byDocument = planners.get(schema);
  if (!byDocument) planners.set(schema, (byDocument = new WeakMap()));
  let planner = byDocument.get(document);
  if (!planner) byDocument.set(document, (planner = new Planner(schema, document)));
  return executePlanned(
    planner,
    definition,
    operationForContext(schema, args.contextValue, args.signal),
    args,
    (result) => result,
  );
}

/** Hands the result to `finish`, which saves the caller a promise. */
export function executePlanned<T>(
  planner: Planner,
  definition: OperationDefinitionNode,
  operation: Operation,
  args: ExecutionArgs,
  finish: (result: ExecutionResult) => T,
): MaybePromise<T> {
  const { coerced, errors } = planner.coerceVariables(
    definition,
    args.variableValues ?? {},
    args.options?.maxCoercionErrors ?? 50,
  );
  if (errors) return finish({ errors });
  adoptOperation(args.contextValue, coerced, args.rootValue, operation);
  return new Execution({
    operation,
    plan: planner.planFor(coerced),
    definition,
    variables: coerced,
    rootValue: args.rootValue,
    context: args.contextValue,
    fieldResolver: args.fieldResolver ?? undefined,
    typeResolver: args.typeResolver ?? undefined,
  }).run(finish);
}

export function selectOperation(
  document: DocumentNode,
  name: string | null | undefined,
): OperationDefinitionNode | GraphQLError {
  const isNamed = name !== null && name !== undefined;
  let found: OperationDefinitionNode | undefined;
  for (const definition of document.definitions) {
    if (definition.kind !== Kind.OPERATION_DEFINITION || (isNamed && definition.name?.value !== name))
      continue;
    if (found && !isNamed)
      return new GraphQLError('Must provide operation name if query contains multiple operations.');
    found = definition;
  }
  return (
    found ?? new GraphQLError(isNamed ? `Unknown operation named "${name}".` : 'Must provide an operation.')
  );
}
