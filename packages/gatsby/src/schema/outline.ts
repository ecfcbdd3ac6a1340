import {
  type ConstDirectiveNode,
  type DocumentNode,
  type FieldDefinitionNode,
  Kind,
  OperationTypeNode,
} from 'graphql';

/** The object types of SDL that is not yet a schema, each together with its extensions. */
export interface Outline {
  readonly queryType: string;
  readonly subscriptionType: string;
  readonly types: ReadonlyMap<string, { directives: ConstDirectiveNode[]; fields: FieldDefinitionNode[] }>;
}

export function outlineOf({ definitions }: DocumentNode): Outline {
  const types = new Map<string, { directives: ConstDirectiveNode[]; fields: FieldDefinitionNode[] }>();
  const roots = new Map<OperationTypeNode, string>();
  for (const node of definitions) {
    if (node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION)
      for (const { operation, type } of node.operationTypes ?? []) roots.set(operation, type.name.value);
    if (node.kind !== Kind.OBJECT_TYPE_DEFINITION && node.kind !== Kind.OBJECT_TYPE_EXTENSION) continue;
    const { directives = [], fields = [] } = types.get(node.name.value) ?? {};
    types.set(node.name.value, {
      directives: [...directives, ...(node.directives ?? [])],
      fields: [...fields, ...(node.fields ?? [])],
    });
  }
  return {
    types,
    queryType: roots.get(OperationTypeNode.QUERY) ?? 'Query',
    subscriptionType: roots.get(OperationTypeNode.SUBSCRIPTION) ?? 'Subscription',
  };
}

/** The last field of a type that has one of these directives. */
export function markedField({ types }: Outline, type: string, markers: readonly string[]): string | null {
  const field = types
    .get(type)
    ?.fields.findLast(({ directives }) => directives?.some(({ name }) => markers.includes(name.value)));
  return field?.name.value ?? null;
}
