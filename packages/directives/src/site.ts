import type { App, Token } from 'drupelet';

/** The services of `content` and `routing`, asked for on first use, because an app need not have those modules. */
export class Site {
  readonly #services = new Map<Token, unknown>();

  constructor(private readonly app: App) {}

  has(token: Token): boolean {
    return this.#services.has(token) || this.app.getAll(token).length > 0;
  }

  get<T>(token: Token<T>): T {
    if (!this.#services.has(token)) this.#services.set(token, this.app.get(token));
    return this.#services.get(token) as T;
  }
}
