import { didYouMean, type Problems } from '../problems.js';
import { descriptionOf } from './decorated.js';
import type { Module } from './module.js';

/** A producer, schema or extension, in either form, with the module that lists it. */
export interface Owned<Description> {
  readonly plugin: Description | (new (...args: never[]) => object);
  readonly description: Description;
  readonly module: Module;
}

const KINDS = {
  producers: { noun: 'Data producer', decorator: 'DataProducer' },
  schemas: { noun: 'Schema', decorator: 'Schema' },
  extensions: { noun: 'Schema extension', decorator: 'SchemaExtension' },
} as const;

/** Gathers the plugins of one kind by id, in module order. */
export function collectPlugins<Description extends { id: string }>(
  modules: readonly Module[],
  kind: keyof typeof KINDS,
  problems: Problems,
): Map<string, Owned<Description>> {
  const { noun, decorator } = KINDS[kind];
  const replaces = (module: Module, id: string): boolean =>
    kind === 'producers' && (module.replaces?.includes(id) ?? false);
  const found = new Map<string, Owned<Description>>();

  for (const module of modules) {
    const plugins = (module[kind] ?? []) as readonly Owned<Description>['plugin'][];
    for (const [index, plugin] of plugins.entries()) {
      const description = descriptionOf<Description>(plugin, decorator);
      if (!description) {
        problems.add(
          `Module "${module.id}": ${kind}[${index}] is neither a definition with an id nor a class decorated with @${decorator}.`,
        );
        continue;
      }
      const { id } = description;
      const earlier = found.get(id)?.module;
      if (!earlier || (earlier !== module && replaces(module, id))) {
        found.set(id, { plugin, description, module });
      } else if (earlier === module || !replaces(earlier, id)) {
        const remedy = kind === 'producers' ? ` To replace it, add replaces: ['${id}'] to the module.` : '';
        problems.add(
          `${noun} "${id}" is defined twice: in module "${earlier.id}" and in module "${module.id}".${remedy}`,
        );
      }
    }
  }
  return found;
}

/** A `replaces` entry that replaces nothing is a misspelling, or has outlived what it replaced. */
export function checkReplacedIds(
  modules: readonly Module[],
  isService: (token: string) => boolean,
  problems: Problems,
): void {
  for (const module of modules) {
    const others = modules
      .filter((other) => other !== module)
      .flatMap((other) => other.producers ?? [])
      .flatMap((producer) => descriptionOf(producer, 'DataProducer')?.id ?? []);
    for (const id of module.replaces ?? []) {
      if (typeof id !== 'string' || others.includes(id) || isService(id)) continue;
      problems.add(
        `Module "${module.id}" replaces "${id}", which no other module defines.${didYouMean(id, others)}`,
      );
    }
  }
}
