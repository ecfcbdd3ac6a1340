import { type Field, Hook } from 'drupelet';
import type { Entity } from 'drupelet/content';

/** What a text is filled in for. */
export interface TokenSubject {
  readonly entity?: Entity | undefined;
  readonly language: string;
  /** The address that absolute URLs start with. */
  readonly baseUrl?: string | undefined;
  /** For `[current-page:…]`. `path` is as `url_path` spells it; `number` starts at 1. */
  readonly page?:
    { readonly title: string | null; readonly path: string; readonly number?: number } | undefined;
}

export interface TokenContext extends TokenSubject {
  /** Sees only what the public may. */
  readonly field: Field;
}

/** Text that is a path already, whose slashes an alias keeps. */
export class PathText {
  constructor(readonly segments: readonly string[]) {}
}

/** One step of a token: from a value to the next, which may be null or a promise. */
export interface TokenStep<From = never> {
  read(value: From, context: TokenContext): unknown;
  /** What the result is. Without one it is text, and the token ends. */
  readonly type?: () => TokenType;
  /** Uses up the rest of the token, as a date's format does. */
  readonly takesRest?: boolean;
}

/** A kind of value that a token passes through. Types are known at start-up, so that tokens can be checked then. */
export interface TokenType<Value = never> {
  /** The names that can follow, for suggestions. */
  readonly names: readonly string[];
  step(name: string, rest: readonly string[]): TokenStep<Value> | undefined;
  /** The value as text, where the token ends on it. */
  text(value: Value, context: TokenContext): unknown;
}

export function tokenType<Value>(
  text: TokenType<Value>['text'],
  steps: Readonly<Record<string, TokenStep<Value> | TokenStep<Value>['read'] | undefined>>,
  other?: TokenType<Value>['step'],
): TokenType<Value> {
  return {
    text,
    names: Object.keys(steps).filter((name) => steps[name]),
    step(name, rest) {
      const step = Object.hasOwn(steps, name) ? steps[name] : undefined;
      return typeof step === 'function' ? { read: step } : (step ?? other?.(name, rest));
    },
  };
}

/**
 * Adds tokens: `[node:NAME]` if `type` is an entity type, and otherwise `[TYPE:NAME]`.
 *
 * @example
 * container.bind(TokenProvider).toConstantValue({
 *   type: 'node',
 *   tokens: { initial: (node) => node?.label?.charAt(0) },
 * });
 */
export abstract class TokenProvider extends Hook {
  abstract readonly type: string;
  /** Each gives text, or nothing. Read fields through `Fields` with `context.field`, so that they stay private. */
  abstract readonly tokens: Readonly<
    Record<string, (entity: Entity | undefined, context: TokenContext) => unknown>
  >;
}
