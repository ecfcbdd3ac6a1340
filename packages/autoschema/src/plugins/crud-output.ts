import type { Entity } from 'drupelet/content';

export interface ConstraintViolation {
  readonly message: string;
  /** A property path such as `body.0.value`. */
  readonly path?: string | null;
  readonly code?: string | number | null;
}

/** The value of the GraphQL type of the same name. A user who may not view `entity` gets null for it. */
export class EntityCrudOutput {
  constructor(
    readonly entity: Entity | null = null,
    readonly violations: readonly ConstraintViolation[] = [],
    readonly errors: readonly string[] = [],
  ) {}
}
