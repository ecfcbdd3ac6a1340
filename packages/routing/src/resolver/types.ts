import type { RouteDocument } from './documents.js';

export interface LocaleOptions {
  /** Such as `de` or `de-AT`. By default, the site's default language, or else the first that the route lists. */
  readonly locale?: string | undefined;
}

export interface DiagnosisResult {
  readonly status:
    'resolved' | 'no_config' | 'document_not_found' | 'no_route_entry' | 'empty_path' | 'shard_not_found';
  readonly documentId: string;
  readonly message: string;
  readonly documentType?: string;
  readonly url?: string;
  /** With `no_route_entry`: the types that have routes. */
  readonly availableRoutes?: string[];
  /** The ids of other documents that have the same path. */
  readonly conflictsWith?: string[];
}

/** A URL that several documents have. `resolveDocumentByUrl` gives the first. */
export interface RouteConflict {
  readonly url: string;
  readonly documents: { readonly id: string; readonly type: string; readonly locale: string }[];
}

/**
 * The URLs of one channel. A document's id is its entity's UUID, and its type is the bundle. Only what the
 * anonymous user may view resolves.
 */
export interface RouteResolver {
  /** Null if there is none; `diagnose` says why. */
  resolveUrlById(id: string, options?: LocaleOptions): Promise<string | null>;
  /** In as many statements as one id takes. Ids that have no URL are left out. */
  resolveUrlByIds(ids: readonly string[], options?: LocaleOptions): Promise<Record<string, string>>;
  /** The URL without its origin. */
  resolvePathById(id: string, options?: LocaleOptions): Promise<string | null>;
  resolvePathByIds(ids: readonly string[], options?: LocaleOptions): Promise<Record<string, string>>;

  /** Every document's URL by its id, from the route maps. */
  preload(options?: LocaleOptions): Promise<Record<string, string>>;
  /** Takes a URL or a path, in any locale. It ignores case, a trailing slash, the query and the fragment. */
  resolveDocumentByUrl(url: string): Promise<{ id: string; type: string } | null>;
  conflicts(): Promise<RouteConflict[]>;
  /** Repairs a type's route maps: all, or that of one locale. Writes of content need no such call. */
  rebuildType(type: string, options?: LocaleOptions): Promise<void>;
  /** Updates the route maps as content changes, so that reading them finds nothing left to do. Gives a way to stop. */
  listen(): () => void;

  /** Takes a document's id, or a URL or path to look up. */
  diagnose(id: string, options?: LocaleOptions): Promise<DiagnosisResult>;
  getRoutableTypes(): Promise<string[]>;

  /** GROQ such as `"path": field_slug`, which gives the path without base URL or base path. */
  pathProjection(type: string, options?: LocaleOptions): Promise<string>;
  /** The same as `pathProjection`. */
  groqField(type: string, options?: LocaleOptions): Promise<string>;
  /** One `fn routes::{type}Path($id) = …;` on each line, which looks a path up in the type's route map. */
  groqFunctions(options?: LocaleOptions): Promise<string>;
  /** The dataset for that GROQ: the routable documents, those that they refer to, and then the route maps. */
  documents(options?: LocaleOptions): AsyncGenerator<RouteDocument>;
}
