import type { Resolver } from 'drupelet';
import {
  type ConstDirectiveNode,
  getNullableType,
  type GraphQLField,
  type GraphQLInterfaceType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  isEqualType,
  isListType,
  isNonNullType,
} from 'graphql';
import { propertyOfParent } from '../built-in/values.js';
import { chainOf, cutAt } from './chain.js';
import { at, builder, type Compilation, isResolving } from './links.js';
import type { Defaults } from './types.js';

type Field = GraphQLField<unknown, unknown>;

export interface CompiledField {
  readonly resolver: Resolver;
  /** A mistake, unless code registers another resolver for the field. */
  readonly doubt: string | undefined;
}

/** Undefined where the field should take the resolver of an interface, or is a subscription left to code. */
export function compileField(
  type: GraphQLObjectType | GraphQLInterfaceType,
  field: Field,
  defaults: Defaults,
  compilation: Compilation,
): CompiledField | undefined {
  const name = `${type.name}.${field.name}`;
  const inherited = type.getInterfaces().flatMap((parent) => parent.getFields()[field.name] ?? []);
  const nodes = [field, ...inherited]
    .map((one) => chainNodes(one, compilation))
    .find((one) => one.length > 0);
  const isStream = type === compilation.schema.getSubscriptionType();
  if (!nodes && (isStream || inherited.some((one) => isEqualType(one.type, field.type)))) return undefined;

  const parts = cutAt('map', nodes ?? []);
  const place = { name, type, arguments: field.args.map((argument) => argument.name) };
  const chains = parts.map((part) => chainOf(part, place, compilation));
  chains[0] ??= propertyOfParent(field.name);
  if (isStream && parts.length === 1) return { resolver: chains[0], doubt: undefined };

  const last = parts.at(-1)!.at(-1);
  const isDense = last !== undefined && compilation.catalog.get(last.name.value)?.givesItems === true;
  let doubt: string | undefined;

  /** The resolver for one list level, where 0 is the field itself. Undefined if there is nothing to do. */
  const level = (output: GraphQLOutputType, depth: number): Resolver | undefined => {
    if (isDense && depth === parts.length) return undefined;
    const bare = getNullableType(output);
    if (!isListType(bare) && depth < parts.length - 1) {
      compilation.problems.push(
        `${at(field.astNode)}${name} has more "@map" directives than its type ${String(field.type)} has lists.`,
      );
    }
    const items = isListType(bare) ? level(bare.ofType, depth + 1) : undefined;
    const own = chains[depth];
    const each = items ?? (depth < parts.length - 1 ? builder.fromParent() : undefined);
    const value = each ? (own ? builder.compose(own, builder.map(each)) : builder.map(each)) : own;
    if (!isNonNullType(output)) return value;

    const fallback = isListType(bare) ? builder.fromValue(Object.freeze([])) : defaults.get(bare.name);
    if (fallback === undefined) {
      doubt = `${at(field.astNode)}${name} is ${String(field.type)}, but ${String(bare)} has no default to replace a null. Make it nullable, or add "@default @value" to ${String(bare)}.`;
    }
    return fallback ? builder.defaultValue(value ?? builder.fromParent(), fallback) : value;
  };
  return { resolver: level(field.type, 0)!, doubt };
}

function chainNodes({ astNode }: Field, compilation: Compilation): ConstDirectiveNode[] {
  return (astNode?.directives ?? []).filter(
    (node) => node.name.value === 'map' || isResolving(node, compilation),
  );
}
