import type { EntityId } from 'drupelet/content';

/** What a system path leads to. */
export interface Route {
  /** Drupal's name for it, such as `entity.node.canonical`. */
  readonly name: string;
  readonly entityType?: string;
  readonly id?: EntityId;
}

export interface UrlParts {
  /** A decoded system path such as `/node/7`, an external URL, or nothing for a link that leads nowhere. */
  readonly target: string;
  readonly route?: Route | undefined;
  readonly language?: string | undefined;
  /** Without `?`. */
  readonly query?: string | undefined;
  /** Without `#`. */
  readonly fragment?: string | undefined;
  readonly absolute?: boolean | undefined;
  /** False keeps the system path, without looking for an alias. */
  readonly aliased?: boolean | undefined;
}

/** A place that can be linked to. `url_path`, or `Router.generate`, spells it with prefix and alias. */
export class Url {
  readonly target: string;
  readonly route: Route | undefined;
  readonly language: string | undefined;
  readonly query: string;
  readonly fragment: string;
  readonly absolute: boolean;
  readonly aliased: boolean;

  constructor(parts: UrlParts) {
    this.target = parts.target;
    this.route = parts.route;
    this.language = parts.language;
    this.query = parts.query ?? '';
    this.fragment = parts.fragment ?? '';
    this.absolute = parts.absolute ?? false;
    this.aliased = parts.aliased ?? true;
    Object.freeze(this);
  }

  get isExternal(): boolean {
    return this.target !== '' && !this.target.startsWith('/');
  }

  /** Stands for it in the keys of `.cached()`. */
  get cacheKey(): string {
    return JSON.stringify(this);
  }

  with(changes: Partial<UrlParts>): Url {
    return new Url({ ...this, ...changes });
  }
}
