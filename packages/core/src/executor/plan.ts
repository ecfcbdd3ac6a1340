import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  getVariableValues,
  type GraphQLAbstractType,
  type GraphQLField,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
  visit,
} from 'graphql';
import { bindingOf } from '../steps/binding.js';
import type { Step } from '../steps/step.js';
import { collectFields, type Fragments, type Variables } from './collect-fields.js';
import { type ArgumentReader, argumentReader, type VariableReader, variableReader } from './inputs.js';
import { type Primitive, primitiveOf } from './plain-leaves.js';

/** An output type, unwrapped once so that completing a value asks the schema nothing. */
export interface Shape {
  readonly nonNull: boolean;
  readonly leaf: GraphQLLeafType | undefined;
  readonly item: Shape | undefined;
}

/** One response key of one object type. */
export interface FieldPlan {
  readonly key: string;
  /** The field's own name, under which a parent holds its value. */
  readonly property: string;
  /** Its position among its siblings. */
  readonly order: number;
  /** `Type.field` */
  readonly name: string;
  readonly nodes: readonly FieldNode[];
  readonly parentType: GraphQLObjectType;
  readonly definition: GraphQLField<unknown, unknown>;
  readonly readArguments: ArgumentReader;
  readonly step: Step | undefined;
  /** An ordinary graphql-js resolver. With neither this nor a step, the field reads a property. */
  readonly resolve: GraphQLField<unknown, unknown>['resolve'];
  readonly shape: Shape;
  /** Set for a built-in scalar that has no arguments and is read from a property. */
  readonly primitive: Primitive | undefined;
  readonly objectType: GraphQLObjectType | undefined;
  readonly abstractType: GraphQLAbstractType | undefined;
  /** The fields below, for each type that has turned up here. */
  readonly children: Map<GraphQLObjectType, readonly FieldPlan[]>;
}

/**
 * The fields of a document under one setting of its `@skip` and `@include` variables.
 *
 * A selection is planned when data first reaches it, and once for all the places where the same nodes meet the
 * same type. Nested unions and reused fragments therefore cost what is reached, not their product.
 */
export class Plan {
  readonly schema: GraphQLSchema;
  readonly fragments: Fragments;
  readonly #owner: Planner;
  readonly #selections = new Map<string, readonly FieldPlan[]>();
  readonly #nodeIds = new Map<object, number>();
  readonly #roots = new Map<OperationDefinitionNode, readonly FieldPlan[]>();

  constructor(
    owner: Planner,
    readonly conditions: Variables,
  ) {
    this.#owner = owner;
    this.schema = owner.schema;
    this.fragments = owner.fragments;
  }

  root(operation: OperationDefinitionNode, type: GraphQLObjectType): readonly FieldPlan[] {
    let fields = this.#roots.get(operation);
    if (!fields) this.#roots.set(operation, (fields = this.#select(type, [operation])));
    return fields;
  }

  below(field: FieldPlan, type: GraphQLObjectType): readonly FieldPlan[] {
    let fields = field.children.get(type);
    if (!fields) field.children.set(type, (fields = this.#select(type, field.nodes)));
    return fields;
  }

  #select(
    type: GraphQLObjectType,
    nodes: readonly (FieldNode | OperationDefinitionNode)[],
  ): readonly FieldPlan[] {
    for (const node of nodes) if (!this.#nodeIds.has(node)) this.#nodeIds.set(node, this.#nodeIds.size);
    const id = `${type.name}:${nodes.map((node) => this.#nodeIds.get(node)).join()}`;
    let fields = this.#selections.get(id);
    if (!fields) {
      const collected = collectFields(
        this,
        type,
        nodes.map((node) => node.selectionSet),
      );
      fields = [...collected].flatMap(
        ([key, merged], order) => this.#planField(type, key, order, merged) ?? [],
      );
      this.#selections.set(id, fields);
      this.#owner.size += fields.length + 1;
    }
    return fields;
  }

  #planField(
    parentType: GraphQLObjectType,
    key: string,
    order: number,
    nodes: FieldNode[],
  ): FieldPlan | undefined {
    const definition = this.#definition(parentType, nodes[0]!.name.value);
    if (!definition) return undefined;
    const binding = bindingOf(definition);
    const typeName: Step = (parents) => parents.map(() => parentType.name);
    const step = definition === TypeNameMetaFieldDef ? typeName : binding?.step;
    const resolve = binding ? undefined : definition.resolve;
    const shape = shapeOf(definition.type);
    let named = definition.type;
    while ('ofType' in named) named = named.ofType;
    return {
      key: interned(key),
      property: interned(definition.name),
      order,
      name: `${parentType.name}.${definition.name}`,
      nodes,
      parentType,
      definition,
      readArguments: argumentReader(definition, nodes[0]!),
      step,
      resolve,
      shape,
      primitive: step || resolve || definition.args.length > 0 ? undefined : primitiveOf(shape.leaf),
      objectType: isObjectType(named) ? named : undefined,
      abstractType: isObjectType(named) || isLeafType(named) ? undefined : named,
      children: new Map(),
    };
  }

  #definition(type: GraphQLObjectType, name: string): GraphQLField<unknown, unknown> | undefined {
    if (name === '__typename') return TypeNameMetaFieldDef;
    if (type === this.schema.getQueryType()) {
      if (name === '__schema') return SchemaMetaFieldDef;
      if (name === '__type') return TypeMetaFieldDef;
    }
    return type.getFields()[name];
  }
}

/** The engine's own copy of a property name. A name cut from a document is looked up anew on each use. */
function interned(name: string): string {
  return Object.keys({ [name]: null })[0]!;
}

function shapeOf(type: GraphQLOutputType): Shape {
  const nullable = isNonNullType(type) ? type.ofType : type;
  return {
    nonNull: nullable !== type,
    leaf: isLeafType(nullable) ? nullable : undefined,
    item: isListType(nullable) ? shapeOf(nullable.ofType) : undefined,
  };
}

/** A client that varies its conditions could grow one document's plans without end; past this they start over. */
const MOST_PLANNED_FIELDS = 20_000;

/** The plans of one document against one schema. */
export class Planner {
  /** How many fields are planned, for those who keep planners in a bounded cache. */
  size = 0;
  readonly fragments: Fragments;
  readonly #conditionNames: readonly string[];
  readonly #plans = new Map<string, Plan>();
  readonly #variableReaders = new Map<OperationDefinitionNode, VariableReader>();

  constructor(
    readonly schema: GraphQLSchema,
    document: DocumentNode,
  ) {
    const fragments = Object.create(null) as Record<string, FragmentDefinitionNode>;
    const names = new Set<string>();
    visit(document, {
      FragmentDefinition: (fragment) => void (fragments[fragment.name.value] = fragment),
      Directive: ({ name, arguments: args = [] }) => {
        if (name.value !== 'skip' && name.value !== 'include') return;
        for (const { value } of args) if (value.kind === Kind.VARIABLE) names.add(value.name.value);
      },
    });
    this.fragments = fragments;
    this.#conditionNames = [...names];
  }

  /** What `getVariableValues` of graphql-js gives. */
  coerceVariables(
    operation: OperationDefinitionNode,
    given: Variables,
    maxErrors: number,
  ): ReturnType<typeof getVariableValues> {
    let read = this.#variableReaders.get(operation);
    if (!read) this.#variableReaders.set(operation, (read = variableReader(this.schema, operation)));
    const coerced = read(given);
    return coerced
      ? { coerced }
      : getVariableValues(this.schema, operation.variableDefinitions ?? [], given, { maxErrors });
  }

  planFor(variables: Variables): Plan {
    if (this.size > MOST_PLANNED_FIELDS) {
      this.#plans.clear();
      this.size = 0;
    }
    const given = this.#conditionNames.filter((name) => Object.hasOwn(variables, name));
    let id = '';
    for (const name of given) id += `${name}=${String(variables[name])},`;
    let plan = this.#plans.get(id);
    if (!plan) {
      plan = new Plan(this, Object.fromEntries(given.map((name) => [name, variables[name]])));
      this.#plans.set(id, plan);
      this.size += given.length;
    }
    return plan;
  }
}
