import { EventEmitter, on } from 'node:events';
import { expect } from '@jest/globals';
import { AuthenticationError, Authenticator, createAccount, defineProducer } from 'drupelet';
import { serve } from 'drupelet/http';
import { setUpSchema } from 'drupelet/testing';
import { GraphQLError } from 'graphql';
import { closing, gate, recordingLogger } from '../../../test/support/index.js';

/** A small server on a real port. `x-permissions: a,b` signs in as user 1 with those permissions. */
export async function site(settings = {}, options = {}) {
  const logger = recordingLogger();
  const events = new EventEmitter();
  const [entered, release] = [gate(), gate()];
  const revoked = new Set();
  const broken = defineProducer({
    id: 'broken',
    resolve: () => Promise.reject(Object.assign(new Error('secret cause'), { sql: 'hidden' })),
  });
  const authenticator = {
    headers: ['X-Permissions'],
    authenticate(request) {
      const given = request.headers.get('x-permissions');
      if (given === 'wrong' || revoked.has(given)) throw new AuthenticationError('Wrong credentials.');
      return createAccount({ id: 1, permissions: given.split(',') });
    },
  };
  const kit = setUpSchema(
    `scalar Any
     type Query { echo(value: Any): Any, self: Query, list: [Query], me: Int, may: Boolean, tagged(count: Int!): Int, aged: Int, broken: Int, told: Int, slow: Int }
     type Mutation { read(files: [Any]): [String] }
     type Subscription { tick: Int }`,
    {
      settings,
      logger,
      producers: [broken],
      modules: [{ id: 'auth', services: (c) => c.bind(Authenticator).toConstantValue(authenticator) }],
      ...options,
    },
  );
  const withField = (use) => (_parent, args, _context, _info, field) => use(field, args);
  kit
    .mockResolver('Query', 'echo', kit.builder.fromArgument('value'))
    .mockResolver('Query', 'self', {})
    .mockResolver('Query', 'list', Array(10).fill({}))
    .mockResolver(
      'Query',
      'me',
      withField((field) => field.account.id),
    )
    .mockResolver(
      'Query',
      'may',
      withField((field) => field.hasPermission('p')),
    )
    .mockResolver(
      'Query',
      'tagged',
      withField((field, { count }) =>
        field.addCacheTags(Array.from({ length: count }, (_, n) => `é \n:${n}`)),
      ),
    )
    .mockResolver(
      'Query',
      'aged',
      withField((field) => field.mergeCacheMaxAge(60)),
    )
    .mockResolver('Query', 'broken', kit.builder.produce(broken))
    .mockResolver('Query', 'told', () => new GraphQLError('For the client'))
    .mockResolver('Query', 'slow', () => (entered.open(), release.opened))
    .mockResolver('Mutation', 'read', (_, { files }) =>
      files.map(async (file) => file && `${file.name}:${await file.text()}`),
    )
    .mockResolver(
      'Subscription',
      'tick',
      withField(async function* ({ signal }) {
        for await (const [value] of on(events, 'tick', { signal })) yield value;
      }),
    );
  const app = closing(await kit.app());
  const serving = closing(await serve(app, { port: 0 }));
  const url = `${serving.url}/graphql/test`;
  const post = (body, headers = {}) =>
    fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
  const get = (parameters, headers = {}) => fetch(`${url}?${new URLSearchParams(parameters)}`, { headers });
  return { app, serving, url, post, get, logger, events, entered, release, revoked };
}

export const read = async (pending) => {
  const response = await pending;
  return { status: response.status, ...(await response.json()) };
};
export const refusal = (status, message) => ({
  status,
  errors: [{ message: expect.stringMatching(message) }],
});
