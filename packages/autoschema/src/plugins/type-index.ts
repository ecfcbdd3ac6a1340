import { didYouMean } from 'drupelet';
import {
  type DocumentNode,
  type FieldDefinitionNode,
  type InputValueDefinitionNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  specifiedScalarTypes,
} from 'graphql';
import { DATA_TYPE } from '../sdl.js';

export interface KnownType {
  readonly name: string;
  readonly keyword: 'type' | 'interface' | 'input' | 'enum' | 'union' | 'scalar';
  readonly fields: Map<string, FieldDefinitionNode | InputValueDefinitionNode>;
  readonly interfaces: string[];
}

const KEYWORDS = {
  Object: 'type',
  Interface: 'interface',
  InputObject: 'input',
  Enum: 'enum',
  Union: 'union',
  Scalar: 'scalar',
} as const;

/** The types of some SDL, with their extensions merged in. */
export class TypeIndex {
  readonly #types = new Map<string, KnownType>();
  readonly #dataTypes = new Map<string, KnownType[]>();
  /** Undefined if the SDL leaves the root types to their default names. */
  #roots: Map<string, string> | undefined;

  constructor({ definitions }: DocumentNode) {
    for (const { name } of specifiedScalarTypes) this.declare(name, 'scalar');
    for (const node of definitions) {
      if (node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION) {
        for (const { operation, type } of node.operationTypes ?? [])
          (this.#roots ??= new Map()).set(operation, type.name.value);
      }
      if (!isTypeDefinitionNode(node) && !isTypeExtensionNode(node)) continue;
      const keyword = KEYWORDS[node.kind.replace(/Type\w+$/, '') as keyof typeof KEYWORDS];
      const type = this.declare(node.name.value, keyword);
      if ('fields' in node) for (const field of node.fields ?? []) type.fields.set(field.name.value, field);
      if ('interfaces' in node)
        type.interfaces.push(...(node.interfaces ?? []).map(({ name }) => name.value));
      for (const { name, arguments: [id] = [] } of node.directives ?? []) {
        if (name.value !== DATA_TYPE || id?.value.kind !== Kind.STRING) continue;
        if (!this.#dataTypes.get(id.value.value)?.push(type)) this.#dataTypes.set(id.value.value, [type]);
      }
    }
  }

  declare(name: string, keyword: KnownType['keyword']): KnownType {
    if (!this.#types.has(name)) this.#types.set(name, { name, keyword, fields: new Map(), interfaces: [] });
    return this.#types.get(name)!;
  }

  get(name: string): KnownType | undefined {
    return this.#types.get(name);
  }

  /** The types that stand for a data type, such as `field_item:text_long`. */
  marked(dataType: string): readonly KnownType[] {
    return this.#dataTypes.get(dataType) ?? [];
  }

  /** @throws if the schema has no type of that name or data type. */
  require(name: string): KnownType {
    const type = this.get(name) ?? this.marked(name)[0];
    if (type) return type;
    const spelling = didYouMean(name, [...this.#types.keys(), ...this.#dataTypes.keys()]);
    throw new Error(`the schema has no type "${name}".${spelling}`);
  }

  implementersOf({ name, keyword }: KnownType): KnownType[] {
    return keyword === 'interface'
      ? [...this.#types.values()].filter(({ interfaces }) => interfaces.includes(name))
      : [];
  }

  root(operation: 'query' | 'mutation'): KnownType {
    return this.declare(
      this.#roots?.get(operation) ?? (operation === 'query' ? 'Query' : 'Mutation'),
      'type',
    );
  }

  /** Whether the SDL names its root types, and leaves this one out. */
  omitsRoot(operation: 'query' | 'mutation'): boolean {
    return this.#roots?.has(operation) === false;
  }
}
