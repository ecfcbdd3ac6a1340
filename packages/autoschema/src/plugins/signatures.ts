import { type FieldDefinitionNode, parse, print } from 'graphql';
import { described, quote, SCALARS } from '../sdl.js';
import type { FieldDescription, InputTypeDefinition, InputValue } from './definition.js';
import type { TypeIndex } from './type-index.js';

type Typed = Exclude<InputValue, string>;

const spelledOut = (value: InputValue): Typed => (typeof value === 'string' ? { type: value } : value);
const NAMED = /[^[\]!\s]+/;

/** The type that an expression is about: `Node` for `[Node!]`. */
export function namedType(value: InputValue): string {
  return NAMED.exec(spelledOut(value).type)?.[0] ?? '';
}

/** Writes the SDL of plugins. Each method throws if the schema lacks a type. */
export class Signatures {
  constructor(
    private readonly types: TypeIndex,
    private readonly inputTypes: ReadonlyMap<string, InputTypeDefinition>,
  ) {}

  type({ type, multi, nullable }: Typed): string {
    const named = type.replace(NAMED, (name) => this.#nameOf(name)).replace(/\s/g, '');
    const listed = multi ? `[${named}]` : named;
    return nullable === false && !listed.endsWith('!') ? `${listed}!` : listed;
  }

  field(name: string, definition: FieldDescription): string {
    const args = this.#values(definition.arguments ?? {}).join(', ');
    const deprecation = definition.deprecated ? ` @deprecated(reason: ${quote(definition.deprecated)})` : '';
    const sdl = `${name}${args && `(${args})`}: ${this.type(definition)}${deprecation}`;
    return parsable(described(definition.description, sdl), (field) => `type T { ${field} }`);
  }

  inputType({ name, description, fields }: InputTypeDefinition): string {
    return parsable(described(description, `input ${name} { ${this.#values(fields).join(', ')} }`));
  }

  /** Whether a plugin can take over a field that the schema has, whose SDL stays as it is. */
  fits(definition: FieldDescription, existing: Pick<FieldDefinitionNode, 'type' | 'arguments'>): boolean {
    const argumentTypes = new Map(existing.arguments?.map(({ name, type }) => [name.value, print(type)]));
    return (
      this.type(definition) === print(existing.type) &&
      Object.entries(definition.arguments ?? {}).every(
        ([name, value]) => argumentTypes.get(name) === this.type(spelledOut(value)),
      )
    );
  }

  #nameOf(name: string): string {
    const isScalar = !this.types.get(name) && Object.hasOwn(SCALARS, name);
    return this.types.require(isScalar ? SCALARS[name as keyof typeof SCALARS] : name).name;
  }

  #values(values: Readonly<Record<string, InputValue>>): string[] {
    return Object.entries(values).map(([name, given]) => {
      const value = spelledOut(given);
      const fallback =
        value.default === undefined ? '' : ` = ${this.#literal(value.default, namedType(value))}`;
      return described(value.description, `${name}: ${this.type(value)}${fallback}`);
    });
  }

  #literal(value: unknown, typeName: string): string {
    if (Array.isArray(value)) return `[${value.map((item) => this.#literal(item, typeName)).join(', ')}]`;
    const type = this.types.get(typeName);
    if (typeof value === 'string') return type?.keyword === 'enum' ? value : quote(value);
    if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
    const entries = Object.entries(value).map(([name, inner]) => {
      const known = type?.fields.get(name);
      const innerType = known ? print(known.type) : (this.inputTypes.get(typeName)?.fields[name] ?? '');
      return `${name}: ${this.#literal(inner, namedType(innerType))}`;
    });
    return `{ ${entries.join(', ')} }`;
  }
}

/** A syntax error in the SDL of all plugins together would not tell whose it is. */
function parsable(sdl: string, wrap = (piece: string): string => piece): string {
  try {
    parse(wrap(sdl), { noLocation: true });
    return sdl;
  } catch (cause) {
    throw new Error(`"${sdl}" is not GraphQL. ${(cause as Error).message}`, { cause });
  }
}
