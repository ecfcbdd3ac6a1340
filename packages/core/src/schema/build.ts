import {
  buildASTSchema,
  type DefinitionNode,
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  isExecutableDefinitionNode,
  isTypeDefinitionNode,
  Kind,
  parse,
  validateSchema,
} from 'graphql';
import { validateSDL } from 'graphql/validation/validate.js';
import type { Problems } from '../problems.js';
import { describeSdlError } from './sdl.js';

/** Builds a schema without resolvers, reporting each mistake by file and line. */
export function buildSchema(
  given: DocumentNode,
  server: string,
  problems: Problems,
): GraphQLSchema | undefined {
  const document = { ...given, definitions: [...impliedRoots(given), ...given.definitions] };
  const report = (errors: readonly GraphQLError[]): boolean => {
    for (const error of errors) {
      const located = error.nodes?.some((node) => node.loc);
      problems.add(located ? describeSdlError(error) : `Server "${server}": ${error.message}`);
    }
    return errors.length > 0;
  };

  const misplaced = document.definitions
    .filter(isExecutableDefinitionNode)
    .map((nodes) => new GraphQLError('A query or fragment does not belong in a schema.', { nodes }));
  if (report([...misplaced, ...validateSDL(document)])) return undefined;
  try {
    const schema = buildASTSchema(document, { assumeValidSDL: true });
    report(validateSchema(schema));
    return schema;
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    report([error]);
    return undefined;
  }
}

/** A root type that is extended but that nobody defines starts out empty, so no one extension has to own it. */
function impliedRoots({ definitions }: DocumentNode): DefinitionNode[] {
  const isImplied = (name: string): boolean =>
    definitions.some((node) => node.kind === Kind.OBJECT_TYPE_EXTENSION && node.name.value === name) &&
    !definitions.some((node) => isTypeDefinitionNode(node) && node.name.value === name);
  return ['Query', 'Mutation', 'Subscription']
    .filter(isImplied)
    .flatMap((name) => parse(`type ${name}`, { noLocation: true }).definitions);
}
