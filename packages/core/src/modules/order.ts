import { didYouMean, type Problems, unknownKeys } from '../problems.js';
import type { Module } from './module.js';

const KEYS = [
  'id',
  'dir',
  'dependencies',
  'replaces',
  'producers',
  'schemas',
  'extensions',
  'inputTypes',
  'services',
  'check',
  'cacheVersion',
  'start',
  'stop',
] satisfies (keyof Module)[];

/** Puts modules in the order they were listed, except that each comes after its dependencies. */
export function orderModules(listed: readonly Module[], problems: Problems): Module[] {
  const byId = indexModules(listed, problems);
  const ordered = new Set<Module>();

  const visit = (module: Module, trail: readonly string[]): void => {
    if (ordered.has(module)) return;
    if (trail.includes(module.id)) {
      const cycle = [...trail.slice(trail.indexOf(module.id)), module.id];
      return problems.add(`Modules depend on each other in a cycle: ${cycle.join(' → ')}.`);
    }
    for (const dependency of module.dependencies ?? []) {
      const id = typeof dependency === 'string' ? dependency : dependency.id;
      const found = byId.get(id);
      if (found) visit(found, [...trail, module.id]);
      else {
        problems.add(
          `Module "${module.id}" depends on "${id}", which is not among the modules.${didYouMean(id, byId.keys())}`,
        );
      }
    }
    ordered.add(module);
  };

  for (const module of listed) if (byId.get(module?.id) === module) visit(module, []);
  return [...ordered];
}

function indexModules(listed: readonly Module[], problems: Problems): Map<string, Module> {
  const byId = new Map<string, Module>();
  const add = (module: Module): void => {
    if (typeof module?.id !== 'string') {
      const hint = typeof module === 'function' ? ` Call it: ${(module as () => unknown).name}().` : '';
      return problems.add(`An entry of "modules" is not a module.${hint}`);
    }
    const known = byId.get(module.id);
    if (known === module) return;
    if (known) return problems.add(`Two different modules have the id "${module.id}".`);
    byId.set(module.id, module);
    problems.errors.push(...unknownKeys(module, KEYS, `Module "${module.id}"`));
    for (const dependency of module.dependencies ?? []) if (typeof dependency !== 'string') add(dependency);
  };
  listed.forEach(add);
  return byId;
}

export function lacksDependency(modules: readonly Module[]): boolean {
  const ids = new Set(modules.map(({ id }) => id));
  return modules.some(({ dependencies }) =>
    dependencies?.some((one) => typeof one === 'string' && !ids.has(one)),
  );
}
