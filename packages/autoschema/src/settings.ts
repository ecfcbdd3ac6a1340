import { z } from 'zod';
import { GRAPHQL_NAME } from './names.js';

/** False hides, true exposes, and a text exposes under that name. */
type Choice = boolean | string;

/** By machine name. `'*': false` hides whatever is not listed. */
type Choices<Details = never> = Readonly<Record<string, Choice | Details>>;

interface BundleChoices {
  readonly name?: string;
  /** The bundle's own fields. */
  readonly fields?: Choices;
}

interface EntityTypeChoices {
  readonly name?: string;
  /** Base fields, and the fields of all bundles. */
  readonly fields?: Choices;
  readonly bundles?: Choices<BundleChoices>;
}

export interface AutoschemaOptions {
  /** By default, everything is in the schema, and access rules alone decide what a user gets. */
  readonly entityTypes?: Choices<EntityTypeChoices>;
  /** The most entities on a page of a query. 100 by default. */
  readonly maxLimit?: number;
  /** Offers fields such as `reverseFieldTagsNode`. On by default. */
  readonly reverseFields?: boolean;
  /** Offers `entityRendered`. A renderer knows nothing of these settings, so it is off if they hide anything. */
  readonly rendered?: boolean;
}

declare module 'drupelet' {
  interface ServerSettings {
    /** For the schema `auto`: takes the place of the options of `autoschema()` on this server. */
    readonly autoschema?: AutoschemaOptions;
  }
}

const name = z.string().regex(GRAPHQL_NAME, 'is not a GraphQL name');
const fields = z
  .record(z.string(), z.union([z.boolean(), name], 'must be true, false or a GraphQL name'))
  .optional();

/** Spells each short form out, so that a mistake in the long one is reported at its own place. */
const choices = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z
    .record(
      z.string(),
      z.preprocess(
        (value) => {
          if (typeof value === 'string') return { name: value };
          return typeof value === 'boolean' ? { exposed: value } : (value ?? {});
        },
        z.strictObject({ exposed: z.boolean().default(true), name: name.optional(), ...shape }),
      ),
    )
    .optional();

export const settingsSchema = z.strictObject({
  entityTypes: choices({ fields, bundles: choices({ fields }) }),
  maxLimit: z.number().int().positive().default(100),
  reverseFields: z.boolean().default(true),
  rendered: z.boolean().optional(),
});

export type Settings = z.output<typeof settingsSchema>;
