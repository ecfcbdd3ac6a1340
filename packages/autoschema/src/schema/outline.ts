import {
  ConfigurationError,
  type Resolver,
  ResolverBuilder,
  type ResolverRegistry,
  type TypeResolver,
} from 'drupelet';
import { DATA_TYPE_DIRECTIVE, dataType, described } from '../sdl.js';

export interface FieldOutline {
  readonly name: string;
  /** What follows the name: `(id: String!): Node`, or `: String`. */
  readonly signature: string;
  readonly resolver: Resolver;
  readonly description?: string | undefined;
  /** What in the model it is made from, for messages. */
  readonly source?: string;
}

export interface TypeOutline {
  readonly name: string;
  readonly fields: readonly FieldOutline[];
  /** Makes it an interface. */
  readonly resolveType?: TypeResolver<never>;
  /** The nearest first, with those that they implement. Their fields need no repeating. */
  readonly interfaces?: readonly TypeOutline[];
  readonly dataType?: string;
  readonly description?: string | undefined;
  readonly source?: string;
}

const BUILT_IN = 'the schema itself';
const REMEDY = 'Rename or hide one of them in the options of autoschema().';

const builder = new ResolverBuilder();

/** @param resolver By default, it reads the parent's property of that name. */
export function field(
  name: string,
  type: string,
  resolver: Resolver = builder.fromPath(name),
  args = '',
): FieldOutline {
  return { name, signature: `${args && `(${args})`}: ${type}`, resolver };
}

/** A schema in the making: each field's SDL beside its resolver, and no name given twice. */
export class Outline {
  readonly #types: TypeOutline[] = [];
  readonly #definitions = [DATA_TYPE_DIRECTIVE];
  readonly #enums = new Map<string, Record<string, string>>();
  readonly #problems: string[] = [];
  readonly #sources = new Map(
    ['String', 'Int', 'Float', 'Boolean', 'ID', 'Mutation', 'Subscription'].map((name) => [name, BUILT_IN]),
  );

  add(type: TypeOutline): TypeOutline {
    this.#claim(this.#sources, type.name, type.source, 'The type');
    this.#types.push(type);
    return type;
  }

  /** Adds a definition that has no resolvers. */
  define(kind: 'scalar' | 'input', name: string, body = ''): void {
    this.#claim(this.#sources, name, undefined, 'The type');
    this.#definitions.push(`${kind} ${name} ${body}`);
  }

  /** @param values Each name, with what resolvers see for it. */
  addEnum(name: string, values: readonly (readonly [name: string, value: string])[]): void {
    const taken = new Map<string, string>();
    for (const [key, value] of values) {
      if (taken.has(key))
        this.#problems.push(`${name}.${key} would stand for both "${taken.get(key)}" and "${value}".`);
      taken.set(key, value);
    }
    this.#claim(this.#sources, name, undefined, 'The type');
    this.#definitions.push(`enum ${name} { ${[...taken.keys()].join(' ')} }`);
    this.#enums.set(name, Object.fromEntries(taken));
  }

  /** @throws {ConfigurationError} with every clash of names. */
  print(): string {
    const types = this.#types.map((type) => this.#printType(type));
    if (this.#problems.length > 0) throw new ConfigurationError(this.#problems);
    return [...this.#definitions, ...types].join('\n');
  }

  register(registry: ResolverRegistry): void {
    for (const [name, values] of this.#enums) registry.addEnumValues(name, values);
    for (const type of this.#types) {
      if (type.resolveType) registry.addTypeResolver(type.name, type.resolveType);
      for (const { name, resolver } of type.fields) registry.addFieldResolver(type.name, name, resolver);
    }
  }

  #printType(type: TypeOutline): string {
    const { name, interfaces = [] } = type;
    const fields = new Map<string, FieldOutline>();
    const sources = new Map<string, string>();
    for (const owner of [...interfaces.toReversed(), type]) {
      for (const one of owner.fields) {
        // A clash within an interface is told once, there. One built-in field may refine another.
        const isRefinement = !one.source && sources.get(one.name) === BUILT_IN;
        if (owner === type && !isRefinement)
          this.#claim(sources, one.name, one.source, `In ${name}, the field`);
        else sources.set(one.name, one.source ?? BUILT_IN);
        fields.set(one.name, one);
      }
    }
    const head = [
      type.resolveType ? 'interface' : 'type',
      name,
      interfaces.length > 0 && `implements ${interfaces.map((one) => one.name).join(' & ')}`,
      type.dataType && dataType(type.dataType),
    ];
    const lines = [...fields.values()].map((one) => described(one.description, one.name + one.signature));
    return described(type.description, `${head.filter(Boolean).join(' ')} {\n${lines.join('\n')}\n}`);
  }

  #claim(taken: Map<string, string>, name: string, source = BUILT_IN, what: string): void {
    const rival = taken.get(name);
    if (rival)
      this.#problems.push(`${what} "${name}" would come from both ${rival} and ${source}. ${REMEDY}`);
    else taken.set(name, source);
  }
}
