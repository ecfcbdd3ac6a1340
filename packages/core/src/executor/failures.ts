import { type GraphQLError, locatedError } from 'graphql';
import type { Place } from './place.js';

interface Failure {
  readonly error: unknown;
  readonly place: Place;
  /** The nearest nullable place, which the failure turns into null. */
  readonly victim: Place;
}

/**
 * Failures arrive column by column and at any time, but are reported as a synchronous depth-first execution
 * would report them: in the order of the response, leaving out those inside a part that is null already.
 * So the errors of an answer do not depend on timing.
 */
export class Failures {
  readonly #all: Failure[] = [];

  get count(): number {
    return this.#all.length;
  }

  add(place: Place, error: unknown): void {
    let victim = place;
    while (victim.nonNull) (victim = victim.parent!).nulled = true;
    this.#all.push({ error, place, victim });
  }

  /** Writes the nulls into the response, and gives the errors. */
  apply(): GraphQLError[] {
    const victims = new Set<Place>();
    const errors: GraphQLError[] = [];
    const traced = this.#all.map(({ error, place, victim }) => ({ error, victim, lineage: place.lineage() }));
    for (const { error, lineage, victim } of traced.sort((a, b) => inResponseOrder(a.lineage, b.lineage))) {
      if (lineage.some((place) => victims.has(place))) continue;
      const path = lineage.map((place) => place.key);
      errors.push(
        path.length > 0
          ? locatedError(error, lineage.at(-1)!.field!.nodes, path)
          : locatedError(error, undefined),
      );
      if (!victim.parent) break;
      victims.add(victim);
      victim.parent.result![victim.key] = null;
    }
    return errors;
  }
}

function inResponseOrder(a: readonly Place[], b: readonly Place[]): number {
  for (let depth = 0; depth < a.length && depth < b.length; depth++) {
    const difference = rank(a[depth]!) - rank(b[depth]!);
    if (difference !== 0) return difference;
  }
  // A list that fails while it is iterated does so after the items that it had given.
  return b.length - a.length;
}

function rank(place: Place): number {
  return typeof place.key === 'number' ? place.key : place.field!.order;
}
