import { defineProducer } from 'drupelet';
import { PasswordReset } from '../users/password-reset.js';

export const userProducers = [
  defineProducer({
    id: 'current_user',
    description:
      'The account of the request, also an anonymous one. It is not an entity: load that by its `id`.',
    produces: '{ id, roles, isAnonymous }',
    resolve: (_inputs, field) => field.account,
  }),

  defineProducer({
    id: 'password_reset',
    description: 'Mails a single-use token to a user. An unknown or blocked address looks like success.',
    consumes: { email: { type: 'string' } },
    produces: 'Response',
    services: { reset: PasswordReset },
    resolve: ({ email }, field, { reset }) => (field.mergeCacheMaxAge(0), reset.request(email)),
  }),

  defineProducer({
    id: 'password_reset_redeem',
    description: 'Sets a new password with a token from `password_reset`.',
    consumes: { token: { type: 'string' }, password: { type: 'string' } },
    produces: 'Response',
    services: { reset: PasswordReset },
    resolve: ({ token, password }, field, { reset }) => (
      field.mergeCacheMaxAge(0),
      reset.redeem(token, password)
    ),
  }),
] as const;
