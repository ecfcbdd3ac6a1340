import type { Condition, Sort } from 'drupelet/content';
import { z } from 'zod';

/** A named entity query. Only what the user may view is listed and counted. */
export interface ViewSettings {
  /** An entity type. */
  readonly type: string;
  readonly bundles?: readonly string[] | undefined;
  /** All must hold. */
  readonly filters?: readonly Condition[] | undefined;
  readonly sorts?: readonly Sort[] | undefined;
  /** The fields that the parts of `contextualFilters=a/b` must match, in order. */
  readonly contextualFilters?: readonly string[] | undefined;
  /** The filters that `args` may set, by key. The operator is `IN` by default. */
  readonly exposedFilters?:
    Readonly<Record<string, { readonly field: string; readonly operator?: string | undefined }>> | undefined;
  /** Without it, the view gives null. */
  readonly permission?: string | undefined;
  /** The largest `pageSize`; 100 by default. */
  readonly maxPageSize?: number | undefined;
}

const field = z.string().min(1);
const optional = z.string().optional();

export const viewsSchema: z.ZodType<Record<string, ViewSettings>> = z.record(
  z.string(),
  z.strictObject({
    type: z.string(),
    bundles: z.array(z.string()).optional(),
    filters: z
      .array(z.strictObject({ field, value: z.unknown().optional(), operator: optional, language: optional }))
      .optional(),
    sorts: z.array(z.strictObject({ field, direction: optional, language: optional })).optional(),
    contextualFilters: z.array(field).optional(),
    exposedFilters: z.record(z.string(), z.strictObject({ field, operator: optional })).optional(),
    permission: optional,
    maxPageSize: z.int().positive().optional(),
  }),
);
