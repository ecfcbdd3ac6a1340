export interface Violation {
  readonly message: string;
  readonly [property: string]: unknown;
}

/**
 * The result of a mutation that may be refused. Violations are data for the client to show, not GraphQL
 * errors: expose them as `errors: [Violation]` with `scalar Violation`. Subclass it to carry the payload.
 */
export class Response {
  readonly #violations: Violation[] = [];

  /** The violations, under the name that schemas usually give them, so that the field needs no resolver. */
  get errors(): readonly Violation[] {
    return this.getViolations();
  }

  addViolation(message: string, properties: Readonly<Record<string, unknown>> = {}): this {
    this.#violations.push({ ...properties, message });
    return this;
  }

  addViolations(messages: readonly string[], properties?: Readonly<Record<string, unknown>>): this {
    for (const message of messages) this.addViolation(message, properties);
    return this;
  }

  mergeViolations(other: Response): this {
    this.#violations.push(...other.getViolations());
    return this;
  }

  getViolations(): readonly Violation[] {
    return [...this.#violations];
  }
}
