import { print } from 'graphql';
import { type Host, hostsOf } from './hosts.js';
import type { Plugin } from './plugin-set.js';
import type { Signatures } from './signatures.js';
import type { TypeIndex } from './type-index.js';

/** A plugin that serves one field of one type. */
export interface Placement extends Host {
  readonly plugin: Plugin;
  readonly returns: string;
  /** The field's definition. */
  readonly sdl: string;
  /** The interface that it came by way of. */
  readonly via?: string;
}

export type Report = (owner: { readonly label: string }, problem: string) => void;

const weightOf = ({ plugin }: Placement): number => plugin.description.weight ?? 0;
const coordinateOf = ({ type, name }: Host): string => `${type.name}.${name}`;

/** Decides which plugin serves which field. */
export function placePlugins(
  plugins: readonly Plugin[],
  types: TypeIndex,
  signatures: Signatures,
  report: Report,
): Placement[] {
  const asked = plugins.flatMap((plugin): Placement[] => {
    try {
      const returns = signatures.type(plugin.description);
      const sdlByName = new Map<string, string>();
      return hostsOf(plugin, types).map(({ type, name }) => {
        if (!sdlByName.has(name)) sdlByName.set(name, signatures.field(name, plugin.description));
        return { type, name, plugin, returns, sdl: sdlByName.get(name)! };
      });
    } catch (error) {
      report(plugin, (error as Error).message);
      return [];
    }
  });

  const returned = new Map(asked.map((one) => [coordinateOf(one), one.returns]));
  const conflictsWithInterface = ({ type, name, returns }: Placement): boolean =>
    type.interfaces.some((above) => {
      const own = types.get(above)?.fields.get(name);
      return (own ? print(own.type) : (returned.get(`${above}.${name}`) ?? returns)) !== returns;
    });

  const rivals = new Map<string, Placement[]>();
  for (let one of asked) {
    if (conflictsWithInterface(one)) {
      const name = `${one.name}Of${one.type.name}`;
      one = { ...one, name, sdl: signatures.field(name, one.plugin.description) };
    }
    const inherited = types.implementersOf(one.type).map((type) => ({ ...one, type, via: one.type.name }));
    for (const placed of [one, ...inherited])
      if (!rivals.get(coordinateOf(placed))?.push(placed)) rivals.set(coordinateOf(placed), [placed]);
  }
  return [...rivals.values()].flatMap((all) => winnerOf(all, signatures, report) ?? []);
}

function winnerOf(all: Placement[], signatures: Signatures, report: Report): Placement | undefined {
  const order = (a: Placement, b: Placement): number =>
    weightOf(b) - weightOf(a) || Number(a.via !== undefined) - Number(b.via !== undefined);
  const best = all.sort(order)[0]!;
  const { plugin, type, name } = best;
  const isInherited = best.via !== undefined;
  const coordinate = coordinateOf(best);

  // A tie on an interface is told there, not again for each type that implements it.
  const tied = all.find((other) => other.plugin !== plugin && order(best, other) === 0);
  if (tied && !(isInherited && tied.via === best.via))
    report(
      plugin,
      `${coordinate} is also the field of ${tied.plugin.label}. Give one of them a higher "weight".`,
    );

  const existing = type.fields.get(name);
  if (!existing) return best;
  if (weightOf(best) < 0 || (weightOf(best) === 0 && isInherited)) return undefined;
  if (weightOf(best) === 0)
    report(
      plugin,
      `the schema already has ${coordinate}. To resolve it with the plugin, give that a "weight" above 0.`,
    );
  else if (!isInherited && !signatures.fits(plugin.description, existing))
    report(
      plugin,
      `to take over ${coordinate}, its type and arguments must agree with "${print({ ...existing, description: undefined, directives: [] })}".`,
    );
  return best;
}
