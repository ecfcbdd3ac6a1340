import type { EntityType, FieldDefinition } from '../model/definitions.js';

export interface Condition {
  /** `title`, `body.value`, `field_tags.0.target_id` or `uid.entity.name`. Any item or translation may match. */
  readonly field: string;
  readonly value?: unknown;
  /** `=` by default, or `IN` for a list. */
  readonly operator?: string | null | undefined;
  /** Looks at this translation alone. */
  readonly language?: string | null | undefined;
}

export type Filter = Condition | { readonly and: readonly Filter[] } | { readonly or: readonly Filter[] };

export interface Sort {
  readonly field: string;
  /** `desc` in any case descends; anything else ascends. Entities without a value come last either way. */
  readonly direction?: string | null | undefined;
  /** Sorts by this translation's value, not by that of the translation served. */
  readonly language?: string | null | undefined;
}

/** A place in a sorted result: the values of the sorts, and then the entity's number. */
export type Position = readonly (string | number | null)[];

export interface EntityQuery {
  readonly type: string;
  /** All must hold. */
  readonly filters?: readonly Filter[] | undefined;
  readonly bundles?: readonly string[] | undefined;
  /** Only entities that have one of these translations. The first of them is the one that sorts and access go by. */
  readonly languages?: readonly string[] | undefined;
  /** Without `languages`: the translation that sorts and access go by, where there is one; else the original. */
  readonly language?: string | undefined;
  /** Ties, and a query without sorts, are in order of id. */
  readonly sorts?: readonly Sort[] | undefined;
  readonly offset?: number | undefined;
  readonly limit?: number | undefined;
  readonly after?: Position | undefined;
  readonly before?: Position | undefined;
  /** Pages from the end. */
  readonly backwards?: boolean | undefined;
}

/** One way in which a translation may be viewable: all that it sets must hold. */
export interface Grant {
  readonly published?: true;
  readonly owner?: string;
  readonly id?: number;
  readonly bundles?: readonly string[];
  /** A field that must be true, or whose text must start with `prefix`. */
  readonly field?: { readonly name: string; readonly prefix?: string };
}

/** How a query is held to what its user may view. A trusted query has none. */
export interface QueryGuard {
  /** Any one of the grants, and all of the filters. `via` is the reference that a path follows to reach the type. */
  visibility(
    type: EntityType,
    via?: { leaf: FieldDefinition },
  ): { grants: readonly Grant[]; filters: readonly Filter[] };
  mayView(field: FieldDefinition): boolean;
}
