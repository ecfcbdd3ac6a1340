import { createHash } from 'node:crypto';
import { type Account, type App, ConfigurationError, createAccount, type Server } from 'drupelet';
import { accountOf, Entities, Users } from 'drupelet/content';
import { type FormattedExecutionResult, isIntrospectionType, print } from 'graphql';
import type { Feed } from '../feeds/feed.js';
import type { Settings } from '../settings.js';
import { itemQuery } from './selection.js';
import { ANY_CHANGE, type Snapshot } from './store.js';

export function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('base64url').slice(0, 22);
}

/** Asks a server what Gatsby would get, as the build user. */
export class Probe {
  /** Every answer has these, so they say nothing about an item. Ending one concerns all items. */
  readonly generalTags: readonly string[];
  readonly #server: Server;
  readonly #queries: ReadonlyMap<string, string>;
  readonly #version: string;
  readonly #accounts = new WeakSet<Account>();

  constructor(
    private readonly app: App,
    server: string,
    feeds: readonly Feed[],
    private readonly settings: Settings,
  ) {
    const { schema } = (this.#server = app.server(server));
    const names = new Set(feeds.map(({ typeName }) => typeName));
    const sdl = Object.values(schema.getTypeMap())
      .filter((type) => !isIntrospectionType(type))
      .flatMap(({ astNode, extensionASTNodes }) =>
        [...(astNode ? [astNode] : []), ...extensionASTNodes].map(print),
      );
    this.generalTags = ['graphql_response', `config:graphql.graphql_servers.${server}`];
    this.#queries = new Map([...names].map((name) => [name, itemQuery(schema, name, names)]));
    // The server's version does not cover the arguments of a feed's directive.
    this.#version = digest([this.#server.version, sdl]);
  }

  /** The build user as it is now, and a version that changes with whatever but content may change its answers. */
  async viewer(): Promise<{ account: Account; version: string }> {
    const { id, roles } = await this.#buildUser();
    const account = this.app.withRolePermissions(
      createAccount({ id, roles, permissions: ['bypass graphql access'] }),
    );
    this.#accounts.add(account);
    return { account, version: digest([this.#version, id, roles, account.permissions]) };
  }

  owns(account: Account): boolean {
    return this.#accounts.has(account);
  }

  async snapshot(typeName: string, ids: readonly string[], account: Account): Promise<Snapshot> {
    const query = this.#queries.get(typeName)!;
    const answers = await Promise.all(
      ids.map(async (id) => this.#server.respond({ query, variables: { id }, account })),
    );
    const tags = new Set<string>();
    const digests = answers.flatMap(({ text, cache, refusal }, at): [string, string][] => {
      const { data, errors } = JSON.parse(text) as FormattedExecutionResult;
      if (refusal)
        throw new ConfigurationError(`The query for a whole ${typeName} is refused. ${errors![0]!.message}`);
      for (const tag of cache.tags) if (!this.generalTags.includes(tag)) tags.add(tag);
      // What failed recorded no tags, and may work the next time.
      if (errors) tags.add(ANY_CHANGE);
      return data?.item || errors ? [[ids[at]!, digest([data, errors?.length])]] : [];
    });
    return { digests: Object.fromEntries(digests), tags: [...tags] };
  }

  async #buildUser(): Promise<Pick<Account, 'id' | 'roles'>> {
    const { user: name, role } = this.settings;
    if (name === undefined) return { id: 0, roles: role === undefined ? [] : [role] };
    const [byUuid] = await this.app.get(Entities).loadByUuids('user', [name]);
    const user = byUuid ?? (await this.app.get(Users).findByName(name));
    const account = user && accountOf(user);
    if (!account)
      throw new ConfigurationError(`The build user "${name}" ${user ? 'is blocked' : 'does not exist'}.`);
    return account;
  }
}
