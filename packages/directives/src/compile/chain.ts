import type { Resolver } from 'drupelet';
import type { ConstDirectiveNode } from 'graphql';
import { builder, type Compilation, isResolving, linkFor, type Place } from './links.js';

/** The directives before, between and after those of one name. */
export function cutAt(name: string, nodes: readonly ConstDirectiveNode[]): ConstDirectiveNode[][] {
  const parts: ConstDirectiveNode[][] = [[]];
  for (const node of nodes) {
    if (node.name.value === name) parts.push([]);
    else parts.at(-1)!.push(node);
  }
  return parts;
}

/** Runs directives from left to right. Undefined if none of them resolves anything. */
export function chainOf(
  nodes: readonly ConstDirectiveNode[],
  place: Place,
  compilation: Compilation,
): Resolver | undefined {
  // A null that is loaded ends the chain, so each load closes a stretch, and `compose` joins the stretches.
  const closed: Resolver[] = [];
  let open: Resolver[] = [];
  for (const node of nodes.filter((one) => isResolving(one, compilation))) {
    const { resolver, needsInput, loads } = linkFor(node, place, compilation);
    open = needsInput || open.length === 0 ? [...open, resolver] : evenOnNull(composed(open), resolver);
    if (loads) closed.push(...open.splice(0));
  }
  const steps = [...closed, ...open];
  return steps.length > 0 ? composed(steps) : undefined;
}

function composed(steps: readonly Resolver[]): Resolver {
  return steps.length === 1 ? steps[0]! : builder.compose(...steps);
}

/** `compose` stops at a null but `map` does not, so the value travels as a list of one. */
function evenOnNull(before: Resolver, step: Resolver): Resolver[] {
  return [
    builder.produce('directive_list_of', { value: before }),
    builder.map(step),
    builder.produce('seek', { input: builder.fromParent(), position: builder.fromValue(0) }),
  ];
}
