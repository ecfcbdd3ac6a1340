import { z } from 'zod';

const names = z.array(z.string());

const bundle = z.strictObject({
  /** The field whose value clients know an entity by, such as a handle. By default, the UUID. */
  naturalKey: z.string().optional(),
  /** The content's fields, in order. By default the label, the description and those that the site has added. */
  fields: names.optional(),
  /** Fields to give in `metadata`, and not as content. */
  metadata: names.default([]),
  /** Reference fields whose targets are the entity's children. */
  children: names.default([]),
  /** A reference field whose target has the entity as a child. By default, `parent` or `field_parent`. */
  parent: z.string().optional(),
});

export const apiSchema = z.strictObject({
  /** By bundle, as `product` or `node:product`. */
  models: z.record(z.string(), bundle).default({}),
  /** Settles ties between variants: the earlier dimension wins. Any others follow, by name. */
  dimensions: names.default(['market', 'locale', 'segment', 'device']),
  /** What each `country` stands for, by its code. */
  countries: z
    .record(
      z.string(),
      z.strictObject({
        locale: z.string().optional(),
        contexts: z.record(z.string(), z.string()).default({}),
      }),
    )
    .default({}),
  /** Lets its holder use `versionSelection`. */
  previewPermission: z.string().min(1).default('preview content'),
  limits: z
    .strictObject({
      /** A greater `maxDepth` is lowered to this. */
      depth: z.number().int().min(0).default(5),
      /** How many referenced entities one query field resolves. The rest stay identities. */
      references: z.number().int().min(0).default(5000),
      /** How many natural keys one query field takes. */
      keys: z.number().int().positive().default(1000),
    })
    .prefault({}),
});

export type RoutingApiOptions = z.input<typeof apiSchema>;
export type ModelOptions = z.output<typeof bundle>;

/** The checked options of `routingApi()`, as a service. */
export class ApiSettings {
  constructor(
    readonly value: z.output<typeof apiSchema>,
    /** Names a setting's place for a message. */
    readonly locate: (path: readonly PropertyKey[]) => string,
  ) {}
}
