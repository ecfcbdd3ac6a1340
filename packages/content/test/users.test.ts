import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { describe, expect, it, jest } from '@jest/globals';
import bcrypt from 'bcryptjs';
import { Users } from 'drupelet/content';
import { SMTPServer } from 'smtp-server';
import { closing } from '../../../test/support/index.js';
import { b, call, startSite } from '../../../test/support/site.js';

const basic = (name, password) => ({
  authorization: `Basic ${Buffer.from(`${name}:${password}`).toString('base64')}`,
});

async function members(options = {}) {
  const site = await startSite({
    ...options,
    sdl: 'type Query { me: Int, may(permission: String): Boolean }',
    resolvers: (kit) =>
      kit
        .mockResolver('Query', 'me', b.compose(call('current_user'), b.fromPath('id')))
        .mockResolver('Query', 'may', (_parent, { permission }, _context, _info, field) =>
          field.hasPermission(permission),
        ),
  });
  const user = await site.entities.create('user', {
    name: 'Zoë',
    pass: 'pä:ss',
    mail: 'zoe@example.com',
    roles: ['editor'],
  });
  /** The user's id, or the status of the refusal. */
  const me = async (headers) => {
    const response = await site.kit.request({ query: '{ me }' }, { headers });
    return response.ok ? (await response.json()).data.me : response.status;
  };
  return { ...site, user, me };
}

describe('authentication', () => {
  it('takes Basic until the password changes or the user is blocked', async () => {
    const { me, entities } = await members();
    expect([
      await me({}),
      await me(basic('zoë', 'pä:ss')),
      await me(basic('Zoë', 'wrong')),
      await me(basic('nobody', '')),
    ]).toEqual([0, 1, 401, 401]);
    await entities.update('user', 1, { pass: 'new' });
    expect([await me(basic('Zoë', 'pä:ss')), await me(basic('Zoë', 'new'))]).toEqual([401, 1]);
    await entities.update('user', 1, { status: false });
    expect(await me(basic('Zoë', 'new'))).toBe(401);
  });

  it('takes API keys in either header, with the permissions of role and key', async () => {
    const { app, kit, me, user } = await members();
    const key = await app.get(Users).createApiKey(user, { permissions: ['preview'] });
    expect([
      await me({ 'api-key': key }),
      await me({ authorization: `Bearer ${key}` }),
      await me({ authorization: 'Bearer wrong' }),
    ]).toEqual([1, 1, 401]);
    const response = await kit.request(
      {
        query:
          '{ a: may(permission: "preview") b: may(permission: "create article content") c: may(permission: "x") }',
      },
      { headers: { 'api-key': key } },
    );
    expect((await response.json()).data).toEqual({ a: true, b: true, c: false });
    await app.get(Users).revokeApiKey(user);
    expect(await me({ 'api-key': key })).toBe(401);
  });

  it('verifies an imported bcrypt hash once for many requests, and throttles guesses', async () => {
    const { me, entities } = await members();
    const translations = { en: { name: [{ value: 'old' }], status: [{ value: true }] } };
    const passwords = { pass: bcrypt.hashSync('right', 4).replace('$2b$', '$2y$') };
    const imported = {
      id: 7,
      uuid: 'u',
      bundle: 'user',
      defaultRevision: 0,
      revisions: [{ id: 0, defaultLanguage: 'en', translations }],
      passwords,
    };
    await entities.transaction((transaction) => transaction.mirror('user').put([imported]));
    const compare = jest.spyOn(bcrypt, 'compare');
    expect(await Promise.all(Array.from({ length: 10 }, () => me(basic('old', 'right'))))).toEqual(
      Array(10).fill(7),
    );
    expect(compare).toHaveBeenCalledTimes(1);
    const guesses = await Promise.all(Array.from({ length: 8 }, (_, guess) => me(basic('old', guess))));
    expect([...guesses.sort(), await me(basic('old', 'right')), await me(basic('Zoë', 'pä:ss'))]).toEqual([
      401, 401, 401, 401, 401, 429, 429, 429, 429, 1,
    ]);
  });
});

describe('a password reset', () => {
  async function withMail() {
    const mails = [];
    const smtp = new SMTPServer({
      disabledCommands: ['AUTH', 'STARTTLS'],
      disableReverseLookup: true,
      onData: async (stream, { envelope }, done) => (
        mails.push({ to: envelope.rcptTo[0].address, body: (await text(stream)).replaceAll('=\r\n', '') }),
        done()
      ),
    });
    const server = closing(smtp).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const site = await members({
      mail: {
        transport: `smtp://127.0.0.1:${server.address().port}`,
        passwordResetUrl: 'https://www.example.com/reset/{token}',
      },
    });
    const errors = async (id, inputs) =>
      (await site.produce(id, inputs)).getViolations().map(({ code, message }) => code ?? message);
    const request = async () => (
      await errors('password_reset', { email: 'ZOE@example.com' }),
      /reset\/([\w-]+)/.exec(mails.at(-1).body)[1]
    );
    return {
      ...site,
      mails,
      errors,
      request,
      redeem: (token) => errors('password_reset_redeem', { token, password: 'new' }),
    };
  }

  it('mails a token that works once', async () => {
    const { request, redeem, me, mails } = await withMail();
    const token = await request();
    expect([mails[0].to, await redeem('wrong')]).toEqual(['zoe@example.com', ['invalid_token']]);
    expect(await Promise.all([redeem(token), redeem(token)])).toEqual([[], ['invalid_token']]);
    expect(await me(basic('Zoë', 'new'))).toBe(1);
  });

  it('mails a token that expires', async () => {
    const { request, redeem } = await withMail();
    const token = await request();
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 25 * 3_600_000);
    expect(await redeem(token).finally(() => clock.mockRestore())).toEqual(['invalid_token']);
  });

  it('looks the same for an unknown or blocked user, and says when mail fails', async () => {
    const { errors, entities, mails } = await withMail();
    await entities.update('user', 1, { status: false });
    expect([
      await errors('password_reset', { email: 'zoe@example.com' }),
      await errors('password_reset', { email: 'x@example.com' }),
      mails,
    ]).toEqual([[], [], []]);
    expect((await (await members()).produce('password_reset', { email: 'zoe@example.com' })).errors).toEqual([
      { message: 'Unable to reset password, please try again later.' },
    ]);
  });
});
