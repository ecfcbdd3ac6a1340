import { type App, ConfigurationError, didYouMean } from 'drupelet';
import { Model, parseSettings } from 'drupelet/content';
import { z } from 'zod';

/** A server's `gatsby` setting. */
export interface GatsbySettings {
  /** Gets `{ buildId }` after a change. The URLs in `GATSBY_BUILD_HOOK_<SERVER>` are added. */
  readonly buildWebhook?: string | readonly string[] | undefined;
  /** Gets `[{ type, id }]` after a change, also one that the build user may not see. */
  readonly updateWebhook?: string | readonly string[] | undefined;
  /** Off, changes are still tracked, but only a manual build calls the build webhooks. On by default. */
  readonly buildOnSave?: boolean | undefined;
  /** The name or UUID of the user that Gatsby logs in as, whose access decides what is a change. */
  readonly user?: string | undefined;
  /** Without `user`: a role that is added to those of the anonymous user. */
  readonly role?: string | undefined;
  /** The deployed site. A manual build is skipped while its `build.json` has the latest id. */
  readonly buildUrl?: string | undefined;
  /** For a deployed site behind Netlify's password form. */
  readonly buildUrlPassword?: string | undefined;
  /** Adds the older names without an underscore, such as `loadPage` and `queryPages`. */
  readonly legacyNames?: boolean | undefined;
}

declare module 'drupelet' {
  interface ServerSettings {
    /** For the extension `gatsby`. */
    readonly gatsby?: GatsbySettings;
  }
}

export interface Settings extends GatsbySettings {
  readonly buildWebhook: readonly string[];
  readonly updateWebhook: readonly string[];
}

const url = z.url({ protocol: /^https?$/, error: 'expected an http or https URL' });
const urls = z.preprocess((given) => (given === undefined ? [] : [given].flat()), z.array(url));

const schema = z.strictObject({
  buildWebhook: urls,
  updateWebhook: urls,
  buildOnSave: z.boolean().optional(),
  user: z.string().min(1).optional(),
  role: z.string().optional(),
  buildUrl: url.optional(),
  buildUrlPassword: z.string().optional(),
  legacyNames: z.boolean().optional(),
});

export function readSettings(server: string, given: unknown, app: App): Settings {
  const place = `Server "${server}": "gatsby"`;
  if (given !== undefined && typeof given !== 'object')
    throw new ConfigurationError(`${place} must be an object.`);
  const { value } = parseSettings(schema, given, place);
  const roles = Object.keys(app.get(Model).settings.roles ?? {});
  if (value.role !== undefined && value.user !== undefined)
    throw new ConfigurationError(`${place} takes "user" or "role", not both.`);
  if (value.role !== undefined && !roles.includes(value.role))
    throw new ConfigurationError(
      `${place}: the model has no role "${value.role}".${didYouMean(value.role, roles)}`,
    );
  return { ...value, buildWebhook: [...new Set([...value.buildWebhook, ...hooksOfEnvironment(server)])] };
}

export function hookVariable(server: string): string {
  return `GATSBY_BUILD_HOOK_${server.toUpperCase().replace(/\W/g, '_')}`;
}

function hooksOfEnvironment(server: string): string[] {
  const name = hookVariable(server);
  const hooks = (process.env[name] ?? '').split(';').flatMap((part) => part.trim() || []);
  if (hooks.every((hook) => url.safeParse(hook).success)) return hooks;
  throw new ConfigurationError(`${name} must hold http or https URLs, separated by ";".`);
}
