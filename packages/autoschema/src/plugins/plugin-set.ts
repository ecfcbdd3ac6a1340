import { type App, ConfigurationError } from 'drupelet';
import { parseSettings } from 'drupelet/content';
import { z } from 'zod';
import { GRAPHQL_NAME } from '../names.js';
import {
  type AnyField,
  type AnyMutation,
  descriptionOf,
  type FieldDescription,
  type InputTypeDefinition,
  type MutationDescription,
  type PluginKind,
  type Resolves,
  type ResolvesValues,
} from './definition.js';
import { EntityMutation } from './entity-mutations.js';

export interface PluginLists {
  /** Of the module, and of its schema extension. */
  readonly id: string;
  readonly fields?: readonly AnyField[];
  readonly mutations?: readonly AnyMutation[];
  readonly inputTypes?: readonly InputTypeDefinition[];
}

interface Owned {
  /** Names it in messages. */
  readonly label: string;
  readonly module: string;
}

export type Plugin = Owned &
  (
    | { readonly kind: 'field'; readonly description: FieldDescription; readonly body: ResolvesValues }
    | { readonly kind: 'mutation'; readonly description: MutationDescription; readonly body: Resolves }
  );

/** The plugins of one module: checked, and with their classes constructed. */
export interface PluginSet {
  readonly id: string;
  readonly plugins: readonly Plugin[];
  readonly inputTypes: readonly (Owned & { readonly description: InputTypeDefinition })[];
}

const name = z.string().regex(GRAPHQL_NAME, 'is not a GraphQL name');
const [text, flag, texts] = [z.string().optional(), z.boolean().optional(), z.array(z.string()).optional()];
const typed = { type: z.string(), multi: flag, nullable: flag, description: text };
const values = z.record(
  name,
  z.preprocess(
    (value) => (typeof value === 'string' ? { type: value } : value),
    z.strictObject({ ...typed, default: z.unknown().optional() }),
  ),
);
const operation = {
  ...typed,
  id: z.string(),
  name,
  deprecated: text,
  arguments: values.optional(),
  secure: flag,
  weight: z.number().optional(),
};

const KINDS = {
  field: {
    noun: 'Field plugin',
    method: 'resolveValues',
    decorator: 'FieldPlugin',
    shape: z.strictObject({
      ...operation,
      parents: texts,
      fieldTypes: texts,
      contextualArguments: texts,
      cacheTags: texts,
      cacheContexts: texts,
      cacheMaxAge: z.number().optional(),
    }),
  },
  mutation: {
    noun: 'Mutation plugin',
    method: 'resolve',
    decorator: 'MutationPlugin',
    shape: z.strictObject({ ...operation, entityType: text, entityBundle: text }),
  },
};
const inputType = z.strictObject({ id: z.string(), name, description: text, fields: values });

/** @throws {ConfigurationError} with the mistakes of all the plugins. */
export function loadPlugins({ id: module, ...lists }: PluginLists, app: App): PluginSet {
  const problems: string[] = [];
  const each = <T, Loaded extends Owned>(
    list: readonly T[] = [],
    load: (one: T, at: number) => Loaded,
  ): Loaded[] => {
    const labels = new Set<string>();
    return list.flatMap((one, at) => {
      try {
        const loaded = load(one, at);
        if (labels.has(loaded.label)) problems.push(`${loaded.label} is defined twice.`);
        labels.add(loaded.label);
        return [loaded];
      } catch (error) {
        if (!(error instanceof ConfigurationError)) throw error;
        problems.push(...error.problems);
        return [];
      }
    });
  };
  const plugins = [
    ...each(lists.fields, (plugin, at) => loadPlugin(plugin, 'field', at, module, app)),
    ...each(lists.mutations, (plugin, at) => loadPlugin(plugin, 'mutation', at, module, app)),
  ];
  const inputTypes = each(lists.inputTypes, (given) => {
    const label = `Input type plugin "${given?.id}" of module "${module}"`;
    return { label, module, description: parseSettings(inputType, { ...given }, label).value };
  });
  if (problems.length > 0) throw new ConfigurationError(problems);
  return { id: module, plugins, inputTypes };
}

function loadPlugin(
  plugin: AnyField | AnyMutation,
  kind: PluginKind,
  at: number,
  module: string,
  app: App,
): Plugin {
  const { noun, method, decorator, shape } = KINDS[kind];
  const { [method]: _, ...given } = (descriptionOf(plugin, kind) ?? {}) as Record<string, unknown>;
  if (typeof given.id !== 'string') {
    throw new ConfigurationError(
      `Module "${module}": ${kind}s[${at}] is neither a definition with an id nor a class decorated with @${decorator}.`,
    );
  }
  const label = `${noun} "${given.id}" of module "${module}"`;
  const description = parseSettings<unknown>(shape, given, label).value;
  try {
    const body = typeof plugin === 'function' ? app.get<object>(plugin) : plugin;
    if (typeof Reflect.get(body, method) !== 'function') throw new Error(`it needs a "${method}" method.`);
    if (body instanceof EntityMutation) body.attach(description as MutationDescription, app);
    return { kind, label, module, description, body } as Plugin;
  } catch (cause) {
    throw new ConfigurationError(`${label}: ${(cause as Error).message}`, { cause });
  }
}
