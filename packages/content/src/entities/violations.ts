import { GraphQLError } from 'graphql';

export interface EntityViolation {
  readonly message: string;
  /** A property path such as `body.0.value`; empty for the entity as a whole. */
  readonly path: string;
  readonly code: string;
}

/** A write was refused, and has changed nothing. Its message is safe to show to a client. */
export class ValidationError extends GraphQLError {
  constructor(
    readonly violations: readonly EntityViolation[],
    subject?: string,
  ) {
    const reasons = violations.map(({ path, message }) => (path ? `${path}: ${message}` : message)).join(' ');
    super(subject ? `Cannot save ${subject}. ${reasons}` : reasons, {
      extensions: { code: 'INVALID', violations },
    });
    this.name = 'ValidationError';
  }

  static of(code: string, path: string, message: string): ValidationError {
    return new ValidationError([{ message, path, code }]);
  }
}
