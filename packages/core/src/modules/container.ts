import 'reflect-metadata';
import { type BindToFluentSyntax, Container, type ServiceIdentifier } from 'inversify';
import { isHook, type Token, tokenName } from '../hook.js';
import type { Problems } from '../problems.js';
import type { Module } from './module.js';

/** An app's container. It knows which module bound what, so that nothing is replaced by accident. */
export class ServiceContainer extends Container {
  readonly #owners = new Map<unknown, Module>();
  readonly #problems: Problems;
  #current: Module | undefined;

  constructor(problems: Problems) {
    super({ defaultScope: 'Singleton', jitless: true });
    this.#problems = problems;
  }

  async add(module: Module): Promise<void> {
    this.#current = module;
    await this.#problems.attemptAsync(`The services of module "${module.id}"`, () => module.services?.(this));
    this.#current = undefined;
  }

  override bind<T>(token: ServiceIdentifier<T>): BindToFluentSyntax<T> {
    const module = this.#current;
    if (!module || isHook(token)) return super.bind(token);
    const owner = this.#owners.get(token);
    if (owner && owner !== module && this.isBound(token)) {
      if (replaces(owner, token) && !replaces(module, token)) return new Container().bind(token);
      if (!replaces(module, token)) {
        const name = tokenName(token);
        this.#problems.add(
          `Service ${name} is bound twice: in module "${owner.id}" and in module "${module.id}". To replace it, add replaces: [${name}] to the module.`,
        );
      }
      this.unbind(token);
    }
    this.#owners.set(token, module);
    return super.bind(token);
  }

  /** Like `get`, with an error that says what to do. */
  require<T>(token: Token<T>): T {
    const id = token as ServiceIdentifier<T>;
    if (!this.isBound(id)) {
      throw new Error(`No module provides the service ${tokenName(token)}. Add the module that binds it.`);
    }
    return this.get(id);
  }

  /** The one instance of a plugin class. */
  construct<T>(type: new (...args: never[]) => T): T {
    const id = type as ServiceIdentifier<T>;
    if (!this.isBound(id)) super.bind(id).toSelf();
    return this.get(id);
  }
}

function replaces(module: Module, token: unknown): boolean {
  return module.replaces?.includes(token as Token) ?? false;
}
