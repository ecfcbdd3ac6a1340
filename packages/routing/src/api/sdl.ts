import type { SdlContext } from 'drupelet';
import { type DocumentNode, isTypeDefinitionNode, Kind, OperationTypeNode } from 'graphql';

export const types = /* GraphQL */ `
  type ResolvedRoute {
    record: ResolvedEntityRecord!
    variant: ResolvedEntityVariant!
    content: ResolvedContent!
    resolvedWith: ResolutionContextOutput!
  }

  type ResolvedEntityRecord {
    "The entity's UUID."
    id: ID!
    "The entity's bundle."
    modelKey: String!
    naturalKey: String!
    "entityType, label, locale, path, versionId, and the fields that the site lists."
    metadata: JSON
  }

  type ResolvedEntityVariant {
    id: ID!
    "The key of the variant that matched best, or 'default'."
    variantKey: String!
    "The contexts that the variant is for."
    contexts: JSON!
  }

  type ResolvedContent {
    fields: [ResolvedField!]!
  }

  type ResolvedField {
    key: String!
    "The field's type; for a reference to one model, that model's key."
    type: String!
    label: String
    required: Boolean
    value: JSON
    order: Int
  }

  type ResolutionContextOutput {
    "The language that the locale came to."
    locale: String
    "The contexts that variants were matched against."
    contexts: JSON
  }

  input ReferenceResolutionOptionsInput {
    "How many levels of references to resolve. 2 by default; the site sets the most."
    maxDepth: Int
    "Whether to resolve media and files. True by default."
    resolveMedia: Boolean
    "Whether to resolve other entities. True by default."
    resolveEntities: Boolean
  }

  enum VersionState {
    "The newest revision, published or not."
    LATEST
    "The revision that versionId names."
    SPECIFIC
  }

  "Needs the preview permission."
  input VersionSelectionInput {
    versionState: VersionState!
    versionId: String
  }

  input ResolveEntitiesInput {
    modelKey: String!
    naturalKeys: [String!]!
    locale: String
    contexts: JSON
    referenceOptions: ReferenceResolutionOptionsInput
    versionSelection: VersionSelectionInput
  }

  type ResolveEntitiesResult {
    "One for each key, in their order."
    results: [ResolvedEntityResult!]!
    notFound: [String!]!
    resolvedWith: ResolutionContextOutput!
  }

  type ResolvedEntityResult {
    naturalKey: String!
    found: Boolean!
    resolution: ResolvedRoute
  }

  input GetEntityRoutesInput {
    modelKey: String!
    naturalKey: String!
    includeChildren: Boolean
    childModelKey: String
    "Keeps the children that have a variant for these contexts."
    childContexts: JSON
    country: String
    locale: String
  }

  input GetEntitiesRoutesInput {
    modelKey: String!
    naturalKeys: [String!]!
    includeChildren: Boolean
    childModelKey: String
    "Keeps the children that have a variant for these contexts."
    childContexts: JSON
    country: String
    locale: String
  }

  type EntitiesRoutesResult {
    "One for each key, in their order."
    results: [EntityRoutesResult!]!
    notFound: [String!]!
  }

  type EntityRoutesResult {
    naturalKey: String!
    found: Boolean!
    entityId: ID
    modelKey: String
    metadata: JSON
    "The canonical route comes first."
    routes: [EntityRoute!]!
    "Null without includeChildren, and for a child."
    children: [EntityRoutesResult!]
  }

  enum AliasStrategy {
    "The path serves the page too."
    ALIAS
    "The path redirects to the canonical one."
    REDIRECT
  }

  type EntityRoute {
    path: String!
    isCanonical: Boolean!
    "Null for the canonical route."
    aliasStrategy: AliasStrategy
    canonicalPath: String!
    "What to give resolveRoute with this path."
    contexts: JSON!
  }
`;

const queries = /* GraphQL */ `
  "The content at a path; null if there is none that the user may view."
  resolveRoute(
    path: String!
    locale: String
    contexts: JSON
    referenceOptions: ReferenceResolutionOptionsInput
    versionSelection: VersionSelectionInput
  ): ResolvedRoute
  resolveEntities(input: ResolveEntitiesInput!): ResolveEntitiesResult
  getEntityRoutes(input: GetEntityRoutesInput!): EntityRoutesResult
  getEntitiesRoutes(input: GetEntitiesRoutesInput!): EntitiesRoutesResult
`;

/** Fits any schema: it defines the query type and `JSON` only where nothing else has. */
export function extension({ document }: SdlContext): string {
  const isDefined = (name: string): boolean =>
    document.definitions.some((node) => isTypeDefinitionNode(node) && node.name.value === name);
  const query = queryTypeOf(document);
  return `${isDefined('JSON') ? '' : 'scalar JSON'}\n${isDefined(query) ? 'extend ' : ''}type ${query} {${queries}}`;
}

function queryTypeOf({ definitions }: DocumentNode): string {
  const roots = definitions.flatMap((node) =>
    node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION
      ? (node.operationTypes ?? [])
      : [],
  );
  return roots.find(({ operation }) => operation === OperationTypeNode.QUERY)?.type.name.value ?? 'Query';
}
