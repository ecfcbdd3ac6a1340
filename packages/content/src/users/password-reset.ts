import { randomBytes } from 'node:crypto';
import { type Logger, Response } from 'drupelet';
import type { Entities } from '../entities/entities.js';
import type { Database } from '../storage/database.js';
import { findSecrets, setSecret } from '../storage/secrets.js';
import type { Mailer } from './mailer.js';
import { hashToken } from './passwords.js';
import { Throttle } from './throttle.js';
import { ownerOf } from './users.js';

const VALID_HOURS = 24;

interface Parts {
  readonly entities: Entities;
  readonly database: Database;
  readonly mailer: Mailer;
  readonly logger: Logger;
  readonly siteName: string | undefined;
  readonly url: string | undefined;
}

export class PasswordReset {
  readonly #mails = new Throttle(5, 6 * 60 * 60);

  constructor(private readonly parts: Parts) {}

  /** Answers alike whether or not the address has a user, so that it tells nobody who has one. */
  async request(email: string): Promise<Response> {
    const { entities, database, mailer, logger, siteName, url } = this.parts;
    const user = (await entities.findBy('user', 'mail', [email.trim()]))[0]!.find(
      ({ published }) => published,
    );
    if (!user || this.#mails.waitFor(user.uuid) > 0) return new Response();
    this.#mails.count(user.uuid);
    try {
      const token = randomBytes(32).toString('base64url');
      await database.write((session) =>
        setSecret(session, ownerOf(user), 'reset', hashToken(token), Date.now() + VALID_HOURS * 3_600_000),
      );
      await mailer.send({
        to: user.value<string>('mail')!,
        subject: `Reset your password${siteName ? ` at ${siteName}` : ''}`,
        text: [
          `Hello ${user.label},`,
          `Use this ${url ? 'link' : 'token'} to choose a new password. It works once, within ${VALID_HOURS} hours.`,
          url?.replace('{token}', token) ?? token,
          'If you did not ask for it, you need do nothing.',
        ].join('\n\n'),
      });
      return new Response();
    } catch (error) {
      logger.error({ cause: (error as Error).message }, 'A password reset could not be sent');
      return new Response().addViolation('Unable to reset password, please try again later.');
    }
  }

  async redeem(token: string, password: string): Promise<Response> {
    if (password === '')
      return new Response().addViolation('The password must not be empty.', {
        path: 'password',
        code: 'required',
      });
    return this.parts.entities.transaction(async (transaction) => {
      const secrets = await findSecrets(this.parts.database, { hash: hashToken(token) });
      const secret = secrets.find(({ name, data }) => name === 'reset' && (data as number) > Date.now());
      const user = secret && (await transaction.load('user', secret.user));
      if (!user?.published) {
        return new Response().addViolation('The token is wrong, used or expired.', {
          path: 'token',
          code: 'invalid_token',
        });
      }
      // Setting a password deletes the token.
      await transaction.update('user', user.id, { pass: password });
      return new Response();
    });
  }
}
