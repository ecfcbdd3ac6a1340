import type { ModelSettings } from './model/settings.js';

export interface ContentOptions {
  /** `sqlite:PATH`, `sqlite::memory:` or `postgres://…`. */
  readonly database: string;
  /** The model, or the path of a YAML file of the same shape. */
  readonly model?: ModelSettings | string;
  /** The folder of `public://`. */
  readonly files?: string;
  /** The folder of `private://`. By default, that of `files` with `-private` added. */
  readonly privateFiles?: string;
  /** Where clients reach this server, for the URLs of files. By default, the origin of each request. */
  readonly baseUrl?: string;
  readonly mail?: MailOptions;
  /** How long entries stay in the change log. 7 by default. */
  readonly keepChangesDays?: number;
  /** Called with the text of each SQL statement. */
  readonly onQuery?: (sql: string) => void;
}

export interface MailOptions {
  /** An `smtp://` or `smtps://` URL. */
  readonly transport?: string;
  /** By default, `site.mail` of the model. */
  readonly from?: string;
  /** The page of your front end that takes a reset token, with `{token}` in its place. */
  readonly passwordResetUrl?: string;
}

export const OPTION_NAMES = [
  'database',
  'model',
  'files',
  'privateFiles',
  'baseUrl',
  'mail',
  'keepChangesDays',
  'onQuery',
] satisfies (keyof ContentOptions)[];
