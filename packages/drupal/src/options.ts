export interface ImportOptions {
  /** Drupal's database, which is only read: `sqlite:FILE`, `mysql://…` or `postgres://…`. */
  readonly source: string;
  /** The site's folder. */
  readonly out: string;
  /** Starts the names of Drupal's tables. It is needed only if the database holds several sites. */
  readonly prefix?: string | undefined;
  /** A configuration export, read in place of the `config` table. */
  readonly configDir?: string | undefined;
  /** Drupal's folder of `public://`. */
  readonly files?: string | undefined;
  /** Drupal's folder of `private://`. */
  readonly privateFiles?: string | undefined;
  /** Where the content goes: `postgres://…` or `sqlite:PATH`. By default, where it went last time, or into `out`. */
  readonly database?: string | undefined;
  /** The front end's address, for meta tags and sitemaps. By default, that of the last import. */
  readonly baseUrl?: string | undefined;
  readonly onProgress?: ((progress: ImportProgress) => void) | undefined;
  /** Stops an import that has not committed yet, leaving the site as it was. */
  readonly signal?: AbortSignal | undefined;
}

export interface ImportProgress {
  /** An entity type, or `files`. */
  readonly subject: string;
  readonly done: number;
  readonly total: number;
}
