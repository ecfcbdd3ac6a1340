import { ConfigurationError, unknownKeys } from '../problems.js';

/** Looks up the document that a client names by id. */
export interface PersistedQueryPlugin {
  readonly id: string;
  /** Lower weights are asked first; the default is 0. */
  readonly weight?: number;
  load(id: string): string | null | undefined | Promise<string | null | undefined>;
}

export interface PersistedQuerySettings {
  /** Lets clients register documents by their SHA-256. On by default. */
  readonly automatic?: boolean;
  /** Trusted documents: an `id → document` object or an Apollo manifest, or the path of a JSON file of either. */
  readonly manifest?: string | object;
  /** Further sources of trusted documents. */
  readonly plugins?: readonly PersistedQueryPlugin[];
}

/** 0 turns a limit off. */
export interface Limits {
  /** Bytes of a request without files. */
  readonly body: number;
  /** Bytes of the files of one request. */
  readonly upload: number;
  /** Tokens of a document. */
  readonly tokens: number;
  /** Operations in a batch. */
  readonly batch: number;
  /** Values in an answer. */
  readonly values: number;
  /** Milliseconds for an operation. */
  readonly timeout: number;
}

export interface CorsSettings {
  /** Origins such as `https://www.example.com`, or `*` for any. */
  readonly origins: readonly string[];
  /** Lets browsers send cookies and HTTP authentication. It cannot be combined with `*`. */
  readonly credentials?: boolean;
}

/** A module that reads settings of its own adds them here by declaration merging. */
export interface ServerSettings {
  /** The id of a schema. */
  readonly schema: string;
  /** Ids of extensions to use, in order, besides those that name a schema which is not composable. */
  readonly extensions?: readonly string[];
  /** The path over HTTP. An app's only server defaults to `/graphql`; one of several is not served without it. */
  readonly endpoint?: string;
  /** Turns on the result cache and `.cached()`. Off by default: a producer of your own may record no tags. */
  readonly caching?: boolean;
  /** Accepts a list of operations in one HTTP request. On by default. */
  readonly batching?: boolean;
  /** Adds the causes of errors, cache details and a trace of producers to each response. Not for production. */
  readonly debug?: boolean;
  /** On by default. */
  readonly introspection?: boolean;
  /** 25 by default; 0 or null turns it off. `{ a { b } }` has depth 0. */
  readonly queryDepth?: number | null;
  /** The most fields that a query may select. Off by default. */
  readonly queryComplexity?: number | null;
  readonly persistedQueries?: PersistedQuerySettings | boolean;
  /** Requires the permissions `execute {server} arbitrary graphql requests` and the like. Off by default. */
  readonly restricted?: boolean;
  readonly executor?: 'breadth-first' | 'graphql-js';
  readonly limits?: Partial<Limits>;
  /** Seconds for which a CDN may keep a public answer. Leave it at 0 unless changes purge the CDN. */
  readonly cdnMaxAge?: number;
  /** Off by default. */
  readonly cors?: CorsSettings;
  /** Serves GraphiQL and Voyager under the endpoint. On by default; `query` is what GraphiQL opens with. */
  readonly explorer?: boolean | { readonly query: string };
}

const DEFAULT_LIMITS: Limits = {
  body: 2 * 1024 * 1024,
  upload: 20 * 1024 * 1024,
  tokens: 50_000,
  batch: 50,
  values: 2_000_000,
  timeout: 30_000,
};

const DEFAULTS = {
  caching: false,
  batching: true,
  debug: false,
  introspection: true,
  queryDepth: 25,
  queryComplexity: null,
  persistedQueries: true,
  restricted: false,
  executor: 'breadth-first',
  explorer: true,
  cdnMaxAge: 0,
} as const satisfies Partial<ServerSettings>;

/** A server's settings with the defaults filled in. */
export type ResolvedSettings = ServerSettings &
  Required<Pick<ServerSettings, keyof typeof DEFAULTS>> & { readonly limits: Limits };

type Rule = readonly [expected: string, test: (value: unknown) => boolean];

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isTexts = (value: unknown): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === 'string');
const flag: Rule = ['true or false', (value) => typeof value === 'boolean'];
const count: Rule = ['a whole number or null', (value) => value === null || isCount(value)];
const flagOrObject: Rule = [
  'true, false or an object',
  (value) => typeof value === 'boolean' || isObject(value),
];

const RULES: Readonly<Record<string, Rule>> = {
  schema: ['the id of a schema', (value) => typeof value === 'string'],
  extensions: ['a list of ids', isTexts],
  endpoint: [
    'a path that starts with "/"',
    (value) => typeof value === 'string' && /^\/[\w\-./~]*$/.test(value),
  ],
  caching: flag,
  batching: flag,
  debug: flag,
  introspection: flag,
  restricted: flag,
  cdnMaxAge: ['a whole number', isCount],
  queryDepth: count,
  queryComplexity: count,
  persistedQueries: flagOrObject,
  explorer: flagOrObject,
  executor: [
    '"breadth-first" or "graphql-js"',
    (value) => value === 'breadth-first' || value === 'graphql-js',
  ],
  limits: ['an object of whole numbers', (value) => isObject(value) && Object.values(value).every(isCount)],
  cors: [
    'an object with a list of "origins", which may hold "*" only without "credentials"',
    (value) => {
      const cors = value as CorsSettings;
      return isObject(value) && isTexts(cors.origins) && !(cors.credentials && cors.origins.includes('*'));
    },
  ],
};

export function resolveSettings(
  name: string,
  given: ServerSettings,
  isOnlyServer: boolean,
): ResolvedSettings {
  const place = `Server "${name}"`;
  const set = Object.entries(given ?? {}).filter(([, value]) => value !== undefined);
  const problems = [['schema', given?.schema] as const, ...set].flatMap(([key, value]) => {
    const rule = RULES[key];
    return rule && !rule[1](value) ? `${place}: "${key}" must be ${rule[0]}.` : [];
  });
  if (problems.length > 0) throw new ConfigurationError(problems);

  const endpoint = given.endpoint ?? (isOnlyServer ? '/graphql' : undefined);
  return {
    ...DEFAULTS,
    ...(Object.fromEntries(set) as unknown as ServerSettings),
    endpoint: endpoint?.replace(/(?<=.)\/+$/, ''),
    limits: { ...DEFAULT_LIMITS, ...given.limits },
  };
}

/** `extra` are the settings that the server's schema and extensions read. */
export function unknownSettings(
  name: string,
  settings: ResolvedSettings,
  extra: readonly string[],
): string[] {
  const place = `Server "${name}"`;
  const known = [...Object.keys(RULES), ...extra];
  const nested = (key: keyof ServerSettings, keys: string[]): string[] =>
    isObject(settings[key]) ? unknownKeys(settings[key], keys, `${place}: "${key}"`) : [];
  return [
    ...unknownKeys(settings, known, place),
    ...nested('limits', Object.keys(DEFAULT_LIMITS)),
    ...nested('persistedQueries', ['automatic', 'manifest', 'plugins']),
    ...nested('cors', ['origins', 'credentials']),
    ...nested('explorer', ['query']),
  ];
}
