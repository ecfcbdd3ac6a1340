import type { ServiceContainer } from '../modules/container.js';
import type { Module } from '../modules/module.js';
import type { Owned } from '../modules/plugins.js';
import { didYouMean, type Problems } from '../problems.js';
import type { ServerSettings } from '../server/settings.js';
import type {
  ExtensionDefinition,
  ExtensionDescription,
  SchemaDefinition,
  SchemaDescription,
} from './definition.js';

/** A schema or an extension, as one server uses it. */
export interface Part<Description, Body> {
  readonly description: Description;
  /** The definition, or the instance of the class. */
  readonly body: Body;
  readonly module: Module;
  /** Names it in messages. */
  readonly label: string;
}

export interface Parts {
  readonly schema: Part<SchemaDescription, SchemaDefinition>;
  readonly extensions: readonly Part<ExtensionDescription, ExtensionDefinition>[];
}

export interface Plugins {
  readonly schemas: ReadonlyMap<string, Owned<SchemaDescription>>;
  readonly extensions: ReadonlyMap<string, Owned<ExtensionDescription>>;
}

/** A server's schema and its extensions: those that name the schema, in module order, then those it lists. */
export function selectParts(
  server: string,
  settings: ServerSettings,
  { schemas, extensions }: Plugins,
  container: ServiceContainer,
  problems: Problems,
): Parts | undefined {
  const find = <D>(
    plugins: ReadonlyMap<string, Owned<D>>,
    noun: string,
    id: string,
  ): Owned<D> | undefined => {
    if (!plugins.has(id)) {
      problems.add(`Server "${server}" uses the unknown ${noun} "${id}".${didYouMean(id, plugins.keys())}`);
    }
    return plugins.get(id);
  };
  const toPart = <D extends { id: string }>(
    { plugin, description, module }: Owned<D>,
    noun: string,
  ): Part<D, D> => {
    const label = `${noun} "${description.id}" of module "${module.id}"`;
    const construct = (): unknown => (typeof plugin === 'function' ? container.construct(plugin) : plugin);
    const body = (problems.attempt(`Cannot construct ${label}`, construct) ?? description) as D;
    return { description, body, module, label };
  };

  const schema = find(schemas, 'schema', settings.schema);
  const listed = (settings.extensions ?? []).flatMap((id) => find(extensions, 'schema extension', id) ?? []);
  if (!schema) return undefined;
  const attached = schema.description.composable
    ? []
    : [...extensions.values()].filter(({ description }) => description.schema === settings.schema);
  return {
    schema: toPart(schema, 'schema'),
    extensions: [...new Set([...attached, ...listed])].map((owned) => toPart(owned, 'schema extension')),
  };
}

/** An extension of a schema that does not exist would be ignored in silence, unless a server lists it. */
export function checkExtensionTargets(
  { schemas, extensions }: Plugins,
  servers: readonly ServerSettings[],
  problems: Problems,
): void {
  for (const [id, { description, module }] of extensions) {
    if (description.schema === undefined || schemas.has(description.schema)) continue;
    if (servers.some((server) => server.extensions?.includes(id))) continue;
    const spelling = didYouMean(description.schema, schemas.keys());
    const message = `Schema extension "${id}" of module "${module.id}" extends the unknown schema "${description.schema}".`;
    if (spelling) problems.add(message + spelling);
    else problems.warnings.push(message);
  }
}
