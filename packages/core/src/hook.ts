/**
 * The base of an extension point. A service has one binding; a hook has any number, from any modules,
 * and `app.getAll(TheHook)` gives them in module order.
 *
 * @example
 * abstract class Greeter extends Hook {
 *   abstract greet(name: string): string;
 * }
 * defineModule({
 *   id: 'french',
 *   services: (container) => container.bind(Greeter).toConstantValue({ greet: (name) => `Salut ${name}` }),
 * });
 */
export abstract class Hook {}

/** What a service is bound and injected by: a class, which may be abstract, or a symbol or string. */
export type Token<T = unknown> = (abstract new (...args: never[]) => T) | symbol | string;

export function isHook(token: unknown): boolean {
  return typeof token === 'function' && token.prototype instanceof Hook;
}

export function tokenName(token: unknown): string {
  return typeof token === 'function' ? token.name : String(token);
}
