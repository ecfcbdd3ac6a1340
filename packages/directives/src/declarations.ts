import type { SdlFile } from 'drupelet';
import { type DirectiveDefinitionNode, GraphQLError, Kind, parse } from 'graphql';
import { type Catalog, printDirective } from './catalog.js';

/**
 * Adds the declarations of the known directives. Schemas often repeat them, perhaps as another version had them,
 * so such a copy is blanked out, which keeps the lines of the rest.
 */
export function withDeclarations(files: readonly SdlFile[], catalog: Catalog): SdlFile[] {
  const undeclared = new Map(catalog);
  const own = files.map(({ name, text }) => {
    for (const node of declarationsIn(text)) {
      const known = catalog.get(node.name.value);
      if (!known) continue;
      if (!known.arguments && undeclared.delete(known.id)) continue;
      const { start, end } = node.loc!;
      text = text.slice(0, start) + text.slice(start, end).replace(/[^\r\n]/g, ' ') + text.slice(end);
    }
    return { name, text };
  });
  const added = [...undeclared.values()].map((one) => ({
    name: `<directive @${one.id}>`,
    text: printDirective(one),
  }));
  return [...added, ...own];
}

function declarationsIn(text: string): DirectiveDefinitionNode[] {
  try {
    return parse(text).definitions.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION);
  } catch (error) {
    // Putting the schema together reports it, with file and line.
    if (error instanceof GraphQLError) return [];
    throw error;
  }
}
