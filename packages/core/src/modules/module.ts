import type { Container } from 'inversify';
import type { App } from '../app.js';
import type { Token } from '../hook.js';
import type { AnyProducer } from '../producers/definition.js';
import type { InputType } from '../producers/input-types.js';
import type { AnyExtension, AnySchema } from '../schema/definition.js';

/** A feature: its producers, schemas, extensions and services. It holds no state, so apps can share it. */
export interface Module {
  readonly id: string;
  /** The folder that holds `graphql/`; usually `import.meta.dirname`. */
  readonly dir?: string;
  /** Modules that come first. An id must be in the app's list; a module given here is added to it. */
  readonly dependencies?: readonly (string | Module)[];
  /** Producer ids and service tokens of other modules that this one means to replace. */
  readonly replaces?: readonly Token[];
  readonly producers?: readonly AnyProducer[];
  readonly schemas?: readonly AnySchema[];
  readonly extensions?: readonly AnyExtension[];
  readonly inputTypes?: Readonly<Record<string, InputType>>;
  /** Binds services and hooks. Bindings are singletons unless they say otherwise. */
  services?(container: Container): unknown;
  /** Runs among the start-up checks, when all services are bound. What it throws is reported with the rest. */
  check?(app: App): unknown;
  /** Changes whenever the module's settings would change an answer, so that a shared cache keeps versions apart. */
  cacheVersion?(app: App): string;
  /** Runs, in module order, once the whole app has passed its checks. Open connections here. */
  start?(app: App): unknown;
  /** Runs on `app.close()`, in reverse order, for each module whose start was reached. */
  stop?(app: App): unknown;
}

export function defineModule(module: Module): Module {
  return Object.freeze({ ...module });
}
