import type { ServiceIdentifier } from 'inversify';
import { Account, anonymous } from './account.js';
import { App, type Evaluated, type Requester } from './app.js';
import { RoleProvider } from './authentication.js';
import { CacheStore, InvalidationSource } from './cache/store.js';
import type { Token } from './hook.js';
import type { ServiceContainer } from './modules/container.js';
import type { Module } from './modules/module.js';
import { ConfigurationError, didYouMean, Problems } from './problems.js';
import type { Catalog } from './producers/catalog.js';
import type { Resolver } from './resolvers/resolver.js';
import { isFailure } from './runtime/column.js';
import type { Frame } from './runtime/frame.js';
import { Frames } from './runtime/frames.js';
import { Operation } from './runtime/operation.js';
import type { Server } from './server/server.js';
import { compile } from './steps/compile.js';

/** The implementation of {@link App}, which `createApp` fills in. */
export class Application extends App {
  servers: Server[] = [];
  catalog: Catalog = new Map();
  warnings: string[] = [];
  readonly #container: ServiceContainer;
  readonly #accounts = new WeakMap<Account, Account>();
  readonly #started: Module[] = [];
  #roleProviders: RoleProvider[] | undefined;
  #closing: Promise<void> | undefined;

  constructor(container: ServiceContainer) {
    super();
    this.#container = container;
  }

  get producers(): App['producers'] {
    return [...this.catalog.values()]
      .map(({ description: { id, name, description, consumes, produces }, module }) => {
        return { id, name, description, consumes, produces, module };
      })
      .sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  server(name?: string): Server {
    const server = name === undefined ? this.servers[0] : this.servers.find((other) => other.name === name);
    if (server) return server;
    if (name === undefined) throw new ConfigurationError('The app has no servers.');
    const names = this.servers.map((other) => other.name);
    const advice = didYouMean(name, names) || ` It has: ${names.join(', ') || 'none'}.`;
    throw new ConfigurationError(`The app has no server "${name}".${advice}`);
  }

  get<T>(token: Token<T>): T {
    return this.#container.require(token);
  }

  getAll<T>(token: Token<T>): T[] {
    const id = token as ServiceIdentifier<T>;
    return this.#container.isBound(id) ? this.#container.getAll(id) : [];
  }

  withRolePermissions(account: Account): Account {
    const providers = (this.#roleProviders ??= this.getAll(RoleProvider));
    if (providers.length === 0) return account;
    let complete = this.#accounts.get(account);
    if (!complete) {
      const granted = account.roles.flatMap((role) =>
        providers.flatMap((provider) => provider.permissionsOf(role)),
      );
      complete = new Account(account.id, account.roles, [...account.permissions, ...granted]);
      this.#accounts.set(account, complete).set(complete, complete);
    }
    return complete;
  }

  createField({ account = anonymous, language, origin }: Requester = {}): Frame {
    return new Operation({ account: this.withRolePermissions(account), language, origin }).detachedFrame(
      '(no field)',
    );
  }

  async evaluate<Value>(resolver: Resolver, requester?: Requester): Promise<Evaluated<Value>> {
    const problems = new Problems();
    const frame = this.createField(requester);
    const target = { name: frame.site.name, arguments: [], catalog: this.catalog };
    const step = compile(resolver, { ...target, report: (problem) => problems.add(problem) });
    problems.throwIfAny();
    const [value = null] = await step([null], Frames.of([frame]));
    if (isFailure(value)) throw value;
    const { tags, contexts, maxAge } = frame.dependencies;
    return { value: value as Value, tags: [...tags], contexts: [...contexts], maxAge };
  }

  async invalidateTags(tags: readonly string[]): Promise<void> {
    if (typeof tags === 'string') throw new TypeError('invalidateTags takes a list of tags.');
    await this.get(CacheStore).invalidate(tags);
    for (const source of this.getAll(InvalidationSource)) await source.publish?.(tags);
  }

  async start(modules: readonly Module[]): Promise<void> {
    try {
      for (const module of modules) {
        this.#started.push(module);
        await module.start?.(this);
      }
    } catch (error) {
      await this.close().catch(() => {});
      throw error;
    }
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#stop());
  }

  async #stop(): Promise<void> {
    const errors: unknown[] = [];
    for (const module of this.#started.toReversed()) {
      try {
        await module.stop?.(this);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw new AggregateError(errors, 'Some modules failed to stop.');
  }
}
