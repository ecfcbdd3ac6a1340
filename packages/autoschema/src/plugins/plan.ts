import { ConfigurationError } from 'drupelet';
import { type DocumentNode, Kind } from 'graphql';
import { placePlugins, type Placement, type Report } from './placement.js';
import type { PluginSet } from './plugin-set.js';
import { namedType, Signatures } from './signatures.js';
import { type KnownType, TypeIndex } from './type-index.js';

export interface Plan {
  readonly sdl: string;
  readonly placements: readonly Placement[];
}

/**
 * What all the plugins of one server add to its SDL.
 *
 * @throws {ConfigurationError} with the mistakes of them all.
 */
export function planPlugins(sets: readonly PluginSet[], document: DocumentNode): Plan {
  const problems: string[] = [];
  const report: Report = ({ label }, problem) => void problems.push(`${label}: ${problem}`);
  const types = new TypeIndex(document);
  const plugins = sets.flatMap((set) => set.plugins);
  const inputTypes = sets.flatMap((set) => set.inputTypes);
  const signatures = new Signatures(
    types,
    new Map(inputTypes.map(({ description }) => [description.name, description])),
  );

  const isOutputUsed = plugins.some(({ description }) => namedType(description) === 'EntityCrudOutput');
  const sdl = isOutputUsed ? crudOutputTypes(document, types) : [];
  for (const input of inputTypes) {
    const { name } = input.description;
    if (types.get(name)) report(input, `the schema already has a type "${name}".`);
    types.declare(name, 'input');
  }
  for (const input of inputTypes) {
    try {
      sdl.push(signatures.inputType(input.description));
    } catch (error) {
      report(input, (error as Error).message);
    }
  }
  const placements = placePlugins(plugins, types, signatures, report);
  if (problems.length > 0) throw new ConfigurationError(problems);

  const added = new Map<KnownType, string[]>();
  for (const { type, name, sdl: line } of placements)
    if (!type.fields.has(name) && !added.get(type)?.push(line)) added.set(type, [line]);
  for (const [{ keyword, name }, lines] of added)
    sdl.push(`extend ${keyword} ${name} {\n${lines.join('\n')}\n}`);
  if (types.omitsRoot('mutation') && plugins.some(({ kind }) => kind === 'mutation'))
    sdl.push('extend schema { mutation: Mutation }');
  return { sdl: sdl.join('\n'), placements };
}

/** Defines those that the schema does not. It may extend them all the same. */
function crudOutputTypes({ definitions }: DocumentNode, types: TypeIndex): string[] {
  const entity = types.marked('entity')[0] ?? types.get('Entity');
  const hasEntity = types.get('EntityCrudOutput')?.fields.has('entity');
  const bodies = {
    EntityCrudOutput: `${entity && !hasEntity ? `entity: ${entity.name}, ` : ''}errors: [String], violations: [ConstraintViolation]`,
    ConstraintViolation: 'code: String, message: String, path: String',
  };
  return Object.entries(bodies).flatMap(([name, body]) => {
    types.declare(name, 'type');
    const isDefined = definitions.some(
      (node) => node.kind === Kind.OBJECT_TYPE_DEFINITION && node.name.value === name,
    );
    return isDefined ? [] : `type ${name} { ${body} }`;
  });
}
