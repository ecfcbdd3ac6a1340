import type {
  GraphQLInterfaceType,
  GraphQLObjectType,
  GraphQLResolveInfo,
  GraphQLScalarTypeConfig,
} from 'graphql';
import type { MaybePromise } from '../maybe-promise.js';
import type { Callback, OperationContext, Resolver } from './resolver.js';

/** Names the object type of a value. Null leaves it to the default type resolver, then to `__typename`. */
export type TypeResolver<Value = unknown> = (
  value: Value,
  context: OperationContext,
  info: GraphQLResolveInfo,
) => MaybePromise<string | null | undefined>;

export type ScalarBehaviour = Pick<
  GraphQLScalarTypeConfig<unknown, unknown>,
  'serialize' | 'parseValue' | 'parseLiteral'
>;

/**
 * The schema as `type → field → argument names`, filled in by the file that `drupelet types` writes.
 * While it is empty, any name compiles.
 */
export interface SchemaTypes {}

type TypeName = [keyof SchemaTypes] extends [never] ? string : keyof SchemaTypes;
type FieldName<Type> = Type extends keyof SchemaTypes ? keyof SchemaTypes[Type] & string : string;
type ArgumentName<Type, Name> = Type extends keyof SchemaTypes
  ? SchemaTypes[Type][Name & keyof SchemaTypes[Type]]
  : string;
type CheckArguments<Used extends string, Allowed> = string extends Used
  ? unknown
  : [Used] extends [Allowed]
    ? unknown
    : `This field has no argument "${Exclude<Used, Allowed>}".`;

/** Something registered, with who registered it and what it took the place of. */
export interface Registration<T> {
  readonly value: T;
  readonly origin: string | undefined;
  readonly replaced: Registration<T> | undefined;
}

/** Holds the resolvers of one schema. For any one name, the last registration wins. */
export class ResolverRegistry {
  /** @internal Who is registering now, for messages. */
  origin: string | undefined;
  /** @internal */
  readonly fields = new Map<string, Map<string, Registration<Resolver>>>();
  /** @internal */
  readonly types = new Map<string, Registration<TypeResolver | Resolver>>();
  /** @internal */
  readonly scalars = new Map<string, Registration<ScalarBehaviour>>();
  /** @internal */
  readonly enums = new Map<string, Registration<Readonly<Record<string, unknown>>>>();

  /**
   * @param defaultFieldResolver Runs for fields with no resolver, in place of reading the parent's property.
   * @param defaultTypeResolver Runs when an abstract type has no type resolver, or that gives null.
   */
  constructor(
    readonly defaultFieldResolver?: Callback<never>,
    readonly defaultTypeResolver?: TypeResolver<never>,
  ) {}

  /** A resolver on an interface serves every implementing type that has none of its own. */
  addFieldResolver<Type extends TypeName, Name extends FieldName<Type>, Used extends string>(
    type: Type,
    field: Name,
    resolver: Resolver<Used> & CheckArguments<NoInfer<Used>, ArgumentName<Type, Name>>,
  ): this {
    if (!this.fields.has(type)) this.fields.set(type, new Map());
    return this.#register(this.fields.get(type)!, field, resolver);
  }

  /** Takes a function, or a resolver that turns its parent into a type name. */
  addTypeResolver<Value = unknown>(abstractType: TypeName, resolver: TypeResolver<Value> | Resolver): this {
    return this.#register(this.types, abstractType, resolver as TypeResolver | Resolver);
  }

  /** Gives a custom scalar its behaviour; a `GraphQLScalarType` fits. Without one, values pass through. */
  addScalar(name: string, behaviour: ScalarBehaviour): this {
    return this.#register(this.scalars, name, behaviour);
  }

  /** Gives the values that resolvers see for an enum's names. Names left out stand for themselves. */
  addEnumValues(name: string, values: Readonly<Record<string, unknown>>): this {
    return this.#register(this.enums, name, { ...this.enums.get(name)?.value, ...values });
  }

  getFieldResolver(type: string, field: string): Resolver | undefined {
    return this.fields.get(type)?.get(field)?.value;
  }

  getTypeResolver(abstractType: string): TypeResolver | Resolver | undefined {
    return this.types.get(abstractType)?.value;
  }

  getAllFieldResolvers(): Record<string, Record<string, Resolver>> {
    return Object.fromEntries(
      [...this.fields].map(([type, fields]) => [
        type,
        Object.fromEntries([...fields].map(([field, { value }]) => [field, value])),
      ]),
    );
  }

  /** Looks at the type, then at its interfaces and theirs, depth first, in declared order. */
  getFieldResolverWithInheritance(
    type: GraphQLObjectType | GraphQLInterfaceType,
    field: string,
  ): Resolver | undefined {
    return this.inherited(type, field)?.value;
  }

  /** @internal */
  inherited(
    type: GraphQLObjectType | GraphQLInterfaceType,
    field: string,
  ): Registration<Resolver> | undefined {
    let found = this.fields.get(type.name)?.get(field);
    for (const parent of type.getInterfaces()) found ??= this.inherited(parent, field);
    return found;
  }

  /** @internal */
  copy(origin: string): ResolverRegistry {
    const copy = new ResolverRegistry(this.defaultFieldResolver, this.defaultTypeResolver);
    const fill = <T>(to: Map<string, Registration<T>>, from: typeof to): typeof to => {
      for (const [name, entry] of from) to.set(name, { ...entry, origin });
      return to;
    };
    for (const [type, fields] of this.fields) copy.fields.set(type, fill(new Map(), fields));
    fill(copy.types, this.types);
    fill(copy.scalars, this.scalars);
    fill(copy.enums, this.enums);
    return copy;
  }

  #register<T>(table: Map<string, Registration<T>>, name: string, value: T): this {
    table.set(name, { value, origin: this.origin, replaced: table.get(name) });
    return this;
  }
}
