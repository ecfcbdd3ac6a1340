import { App, ConfigurationError, didYouMean, type Field, inject } from 'drupelet';
import { Model } from 'drupelet/content';
import { withPrefix } from '../paths/spelling.js';
import { RoutingSettings } from '../settings.js';
import { EntityTokens } from './entity-types.js';
import { publicField } from './public-field.js';
import {
  PathText,
  type TokenContext,
  TokenProvider,
  type TokenStep,
  type TokenSubject,
  type TokenType,
  tokenType,
} from './token-type.js';
import { dateType, languageType, namedType, urlType } from './value-types.js';

const TOKEN = /\[([\w-]+:[^[\]]+)\]/;

/** What a text will be filled in for, as far as that is known when it is checked. */
export interface TokenScope {
  /** By default, any: then the tokens of another type than the subject's are empty. */
  readonly entityType?: string | undefined;
  readonly bundles?: readonly string[] | undefined;
}

/** A checked text with tokens in it. */
export interface Template {
  /** Plain text, not escaped. A token whose value is missing, or that the public may not view, is empty. */
  render(subject: TokenSubject, field: Field): Promise<string>;
  /** @internal Literal text at the even places, and the values of tokens between. */
  parts(context: TokenContext): Promise<(string | PathText)[]>;
}

type Read = (context: TokenContext) => Promise<string | PathText>;

/** Drupal's tokens, such as `[node:field_category:entity:name]`, for alias patterns and meta tags. */
export class Tokens {
  readonly #app: App;
  readonly #model: Model;

  /** @internal */
  constructor(@inject(App) app: App) {
    this.#app = app;
    this.#model = app.get(Model);
  }

  /**
   * @param place Starts each message.
   * @throws {ConfigurationError} naming each unknown token.
   */
  compile(text: string, scope: TokenScope, place: string): Template {
    const problems: string[] = [];
    const pieces = text
      .split(TOKEN)
      .map((piece, at) =>
        at % 2 ? this.#compileToken(piece, scope, (problem) => problems.push(`${place}: ${problem}`)) : piece,
      );
    if (problems.length > 0) throw new ConfigurationError(problems);

    const parts: Template['parts'] = (context) =>
      Promise.all(pieces.map(async (piece) => (typeof piece === 'string' ? piece : piece(context))));
    return {
      parts,
      render: async (subject, field) => {
        const baseUrl = subject.baseUrl ?? this.#app.get(RoutingSettings).value.baseUrl;
        const filled = await parts({ ...subject, baseUrl, field: publicField(this.#app, field) });
        return filled.map((part) => (typeof part === 'string' ? part : part.segments.join('/'))).join('');
      },
    };
  }

  #compileToken(token: string, scope: TokenScope, report: (problem: string) => void): Read {
    const names = token.split(':');
    const steps: TokenStep[] = [];
    let type: TokenType | undefined = this.#roots(scope);
    // Prose has brackets too: "[Update: 2024]", "[12:30]".
    if (/^(\d+:|[^:]+:\s)/.test(token) && !type.step(names[0]!, []))
      return () => Promise.resolve(`[${token}]`);
    for (let name = names.shift(); name !== undefined; name = names.shift()) {
      const step: TokenStep | undefined = type?.step(name, names);
      if (!step) {
        report(`[${token}] is no token: "${name}" is unknown there.${didYouMean(name, type?.names ?? [])}`);
        return () => Promise.resolve('');
      }
      steps.push(step);
      type = step.type?.();
      if (step.takesRest) break;
    }
    if (type) steps.push({ read: type.text.bind(type) });

    return async (context) => {
      let value: unknown = context;
      for (const step of steps) {
        value = await step.read(value as never, context);
        if (value === null || value === undefined) return '';
      }
      return value instanceof PathText ? value : String(value);
    };
  }

  #roots({ entityType, bundles }: TokenScope): TokenType<TokenContext> {
    const model = this.#model;
    const entities = new EntityTokens(this.#app);
    const providers = this.#app.getAll(TokenProvider).filter(({ type }) => !model.entityTypes.has(type));
    const general = (
      name: string,
      steps: Record<string, TokenStep<TokenContext> | TokenStep<TokenContext>['read']> = {},
    ): TokenStep<TokenContext> => {
      const added = providers
        .filter(({ type }) => type === name)
        .flatMap(({ tokens }) => Object.entries(tokens));
      const reads = added.map(
        ([key, read]) => [key, (context: TokenContext) => read(context.entity, context)] as const,
      );
      return {
        read: (context) => context,
        type: () => tokenType<TokenContext>(() => '', { ...steps, ...Object.fromEntries(reads) }),
      };
    };
    const entity = (id: string): TokenStep<TokenContext> | undefined =>
      (entityType ?? id) === id
        ? {
            read: (context) => (context.entity?.entityType === id ? context.entity : null),
            type: () => entities.typeOf(model.type(id), bundles),
          }
        : undefined;
    const now: TokenStep<TokenContext> = {
      read: ({ field }) => (field.mergeCacheMaxAge(60), Math.floor(Date.now() / 1000)),
      type: () => dateType(model),
    };
    const front = ({ language }: TokenContext): string => withPrefix('/', language, model);

    return tokenType<TokenContext>(() => '', {
      ...Object.fromEntries(providers.map(({ type }) => [type, general(type)])),
      ...Object.fromEntries([...model.entityTypes.keys()].map((id) => [id, entity(id)])),
      term: entity('taxonomy_term'),
      vocabulary: entity('taxonomy_term') && {
        read: (context) =>
          model
            .type('taxonomy_term')
            .bundles.get(context.entity?.entityType === 'taxonomy_term' ? context.entity.bundle : ''),
        type: () => namedType,
      },
      language: { read: ({ language }) => model.language(language), type: () => languageType },
      date: now,
      'current-date': now,
      site: general('site', {
        name: () => model.settings.site?.name,
        slogan: () => model.settings.site?.slogan,
        url: { read: front, type: () => urlType(model) },
        'base-url': ({ baseUrl, field }) => baseUrl ?? field.origin,
      }),
      'current-page': general('current-page', {
        title: ({ page }) => page?.title,
        'page-number': ({ page }) => page?.number ?? 1,
        url: { read: ({ page }) => page?.path, type: () => urlType(model) },
      }),
    });
  }
}
