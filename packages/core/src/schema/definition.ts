import type { DocumentNode, GraphQLSchema } from 'graphql';
import type { App } from '../app.js';
import { Hook } from '../hook.js';
import { decoratorFor } from '../modules/decorated.js';
import type { ResolverBuilder } from '../resolvers/builder.js';
import type { ResolverRegistry } from '../resolvers/registry.js';
import type { ServerSettings } from '../server/settings.js';

/** The server whose schema is being put together. Its app has services, but no servers yet. */
export interface SdlContext {
  readonly app: App;
  readonly server: string;
  readonly settings: ServerSettings;
  /** All the SDL that comes before this piece. */
  readonly document: DocumentNode;
}

export interface SchemaContext extends SdlContext {
  /** The finished schema, before any resolver is attached. */
  readonly schema: GraphQLSchema;
}

/** SDL with the name that errors give it, usually a path. */
export interface SdlFile {
  readonly name: string;
  readonly text: string;
}

/** SDL as text, or made for each server at start-up. */
export type Sdl = string | ((context: SdlContext) => string | readonly SdlFile[]);

interface Description {
  readonly id: string;
  readonly name?: string;
  readonly description?: string;
  /** Names of the server settings that it reads. Any other unknown setting is an error. */
  readonly settings?: readonly string[];
}

interface RegistersResolvers {
  registerResolvers?(registry: ResolverRegistry, builder: ResolverBuilder, context: SchemaContext): unknown;
}

export interface SchemaDescription extends Description {
  /** By default, the module's `graphql/{id}.graphqls`. */
  readonly sdl?: Sdl;
  /** Uses the extensions that the server lists and no others, whatever schema they name. */
  readonly composable?: boolean;
  /** Passes its SDL through each {@link SdlAlterer} before parsing. */
  readonly alterable?: boolean;
}

export interface SchemaDefinition extends SchemaDescription, RegistersResolvers {
  /** Supplies the registry to start from, for instance one with other defaults. */
  getResolverRegistry?(): ResolverRegistry;
}

export interface ExtensionDescription extends Description {
  /** The schema that it extends wherever that is served. Without one, a server must list the extension. */
  readonly schema?: string;
  /** New types. By default, the module's `graphql/{id}.base.graphqls`, if there is one. */
  readonly base?: Sdl;
  /** `extend` definitions. By default, `graphql/{id}.extension.graphqls`, if there is one. */
  readonly extension?: Sdl;
}

export interface ExtensionDefinition extends ExtensionDescription, RegistersResolvers {}

type PluginClass = new (...args: never[]) => object;
export type AnySchema = SchemaDefinition | PluginClass;
export type AnyExtension = ExtensionDefinition | PluginClass;

export function defineSchema(definition: SchemaDefinition): SchemaDefinition {
  return Object.freeze({ ...definition });
}

export function defineExtension(definition: ExtensionDefinition): ExtensionDefinition {
  return Object.freeze({ ...definition });
}

/** The class form of {@link defineSchema}. The class may have `registerResolvers` or `getResolverRegistry`. */
export const Schema = decoratorFor<SchemaDescription, PluginClass>('Schema');

/** The class form of {@link defineExtension}. The class may have `registerResolvers`. */
export const SchemaExtension = decoratorFor<ExtensionDescription, PluginClass>('SchemaExtension');

/** Changes the SDL of an alterable schema before it is parsed. Each map goes from a plugin's id to its text. */
export abstract class SdlAlterer extends Hook {
  /** The schema's own SDL, then the extensions' base files. */
  alterSchema?(sdl: Map<string, string>, server: string): void;
  /** The extensions' extension files. */
  alterSchemaExtension?(sdl: Map<string, string>, server: string): void;
}

export const builtInSchemas = [
  defineSchema({ id: 'composable', sdl: '', composable: true }),
  defineSchema({ id: 'alterable_composable', sdl: '', composable: true, alterable: true }),
];
