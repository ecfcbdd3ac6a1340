import { z } from 'zod';
import { channelSchema } from './resolver/settings.js';

const oneOrMany = z.union([z.string(), z.array(z.string())]);
export const absoluteUrl = z.url({ protocol: /^https?$/ }).transform((url) => url.replace(/\/+$/, ''));

const pattern = z.strictObject({
  entityType: z.string(),
  bundle: oneOrMany.optional(),
  language: oneOrMany.optional(),
  /** Such as `/blog/[node:title]`. */
  pattern: z.string(),
});

export const settingsSchema = z.strictObject({
  /** The front end's address, for absolute URLs. By default, the origin of each request. */
  baseUrl: absoluteUrl.optional(),
  /** For an entity, the most specific one applies; among equals, the first. */
  patterns: z.array(pattern).default([]),
  aliases: z
    .strictObject({
      maxLength: z.number().int().min(20).max(255).default(100),
      separator: z.enum(['-', '_']).default('-'),
      transliterate: z.boolean().default(true),
      /** Left out of generated aliases. */
      ignoreWords: z.array(z.string()).default([]),
      /** Whether a generated alias changes with its entity. */
      update: z.boolean().default(true),
    })
    .prefault({}),
  /** Front ends by name, for `createRouteResolver`. */
  channels: z.record(z.string(), channelSchema).default({}),
});

export type RoutingOptions = z.input<typeof settingsSchema>;
export type Pattern = z.output<typeof pattern>;

/** The checked options of `routing()`, as a service. */
export class RoutingSettings {
  constructor(
    readonly value: z.output<typeof settingsSchema>,
    /** Names a setting's place for a message. */
    readonly locate: (path: readonly PropertyKey[]) => string,
  ) {}
}
