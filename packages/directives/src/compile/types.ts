import { Logger, type Resolver } from 'drupelet';
import {
  type ConstDirectiveNode,
  type GraphQLAbstractType,
  type GraphQLNamedType,
  isAbstractType,
  Kind,
} from 'graphql';
import { chainOf, cutAt } from './chain.js';
import { at, builder, type Compilation, isResolving } from './links.js';

/** For each type that has a default: its resolver, or null where the default is itself null. */
export type Defaults = ReadonlyMap<string, Resolver | null>;

const SCALAR_DEFAULTS = { String: '', ID: '#', Int: 0, Float: 0, Boolean: false };

/** Those of the definition, then those of each `extend`. */
export function directivesOn(type: GraphQLNamedType): ConstDirectiveNode[] {
  return [type.astNode, ...type.extensionASTNodes].flatMap((node) => node?.directives ?? []);
}

export function compileDefaults(types: readonly GraphQLNamedType[], compilation: Compilation): Defaults {
  const defaults = new Map<string, Resolver | null>(
    Object.entries(SCALAR_DEFAULTS).map(([name, value]) => [name, builder.fromValue(value)]),
  );
  for (const type of types) {
    const [before, ...after] = cutAt('default', directivesOn(type));
    const stray = before!.find((node) => !isAbstractType(type) && isResolving(node, compilation));
    if (stray) {
      const warning = `${at(stray)}"@${stray.name.value}" on ${type.name} never runs. Put it on a field, or after "@default".`;
      compilation.app.get(Logger).warn({}, warning);
    }
    if (after.length === 0) continue;
    const nodes = after.flat().filter((node) => isResolving(node, compilation));
    const chain = chainOf(nodes, { name: type.name, type, arguments: [] }, compilation);
    const isNull = nodes.every((node) => node.name.value === 'value' && !node.arguments?.length);
    defaults.set(type.name, isNull ? null : chain!);
  }
  return defaults;
}

/** Undefined for a type without directives, whose type resolver is left to code. */
export function compileTypeResolver(
  type: GraphQLAbstractType,
  compilation: Compilation,
): Resolver | undefined {
  const [nodes] = cutAt('default', directivesOn(type));
  const chain = chainOf(nodes!, { name: type.name, type, arguments: [] }, compilation);
  if (!chain) return undefined;

  const names = new Map<string, string>();
  for (const member of compilation.schema.getPossibleTypes(type)) {
    for (const node of directivesOn(member).filter(({ name }) => name.value === 'type')) {
      const id = node.arguments![0]!.value;
      const place = `${at(node)}"@type" on ${member.name}`;
      if (id.kind !== Kind.STRING) compilation.problems.push(`${place}: "id" takes a string.`);
      else if ((names.get(id.value) ?? member.name) === member.name) names.set(id.value, member.name);
      else
        compilation.problems.push(
          `${place}: in ${type.name}, ${names.get(id.value)} has the id "${id.value}" too.`,
        );
    }
  }
  const nameOf = (id: string | number): string => {
    const name = names.get(String(id));
    if (name === undefined) throw new Error(`No type of ${type.name} has @type(id: "${id}").`);
    return name;
  };
  return builder.compose(chain, builder.callback(nameOf));
}
