import { z } from 'zod';

const route = z.strictObject({
  /** Bundles, as `article` or `node:article`. */
  types: z.array(z.string()).min(1),
  /** Comes before each path of the route, such as `/docs`. */
  basePath: z
    .string()
    .regex(/^[^?#]*$/, 'must be a path, without "?" or "#"')
    .optional(),
  /** GROQ, such as `field_section->field_slug + "/" + field_slug`. By default, the entity's canonical path. */
  pathExpression: z.string().optional(),
  /** The languages that it serves. By default, all. */
  locales: z.array(z.string()).min(1).optional(),
});

const baseUrl = z
  .url({ protocol: /^https?$/ })
  .regex(/^[^?#]*$/, 'must have no "?" or "#"')
  .transform((url) => url.replace(/\/+$/, ''));

export const channelSchema = z.strictObject({
  /** The front end's address, or one for each environment. */
  baseUrl: z.union(
    [baseUrl, z.record(z.string(), baseUrl)],
    'must be an http(s) URL, or a table of them by environment',
  ),
  /** Which of several base URLs is used. By default `production`, or else the first. */
  environment: z.string().optional(),
  routes: z.array(route),
});

export type ChannelSettings = z.output<typeof channelSchema>;
export type RouteSettings = z.output<typeof route>;
