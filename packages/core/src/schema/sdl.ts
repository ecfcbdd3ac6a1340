import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  type DefinitionNode,
  type DocumentNode,
  GraphQLError,
  Kind,
  Lexer,
  parse,
  Source,
  TokenKind,
} from 'graphql';
import type { Problems } from '../problems.js';
import { readTextFile } from '../text-file.js';
import { type Sdl, SdlAlterer, type SdlContext, type SdlFile } from './definition.js';
import type { Part, Parts } from './parts.js';

type Piece = SdlFile & { readonly id: string };
type AnyPart = Part<{ id: string }, unknown>;

/** Reads and parses a server's SDL: the schema's, then every base file, then every extension file. */
export function readSdl(
  parts: Parts,
  server: Omit<SdlContext, 'document'>,
  problems: Problems,
): DocumentNode | undefined {
  const before = problems.errors.length;
  const { schema, extensions } = parts;
  const parsed = new Map<Piece, readonly DefinitionNode[]>();
  const documentOf = (pieces: readonly Piece[], report?: Problems): DocumentNode => ({
    kind: Kind.DOCUMENT,
    definitions: pieces.flatMap((piece) => {
      const definitions = parsed.get(piece) ?? parsePiece(piece, report);
      if (definitions) parsed.set(piece, definitions);
      return definitions ?? [];
    }),
  });

  let bases: Piece[] = [];
  let additions: Piece[] = [];
  const read = (part: AnyPart, given: Sdl | undefined, suffix: string, required: boolean): Piece[] =>
    problems.attempt(`The SDL of ${part.label}`, () => {
      const context = (): SdlContext => ({ ...server, document: documentOf([...bases, ...additions]) });
      return filesOf(part, given, suffix, required, context).map((file) => ({
        ...file,
        id: part.description.id,
      }));
    }) ?? [];

  bases.push(...read(schema, schema.description.sdl, '', true));
  for (const part of extensions) bases.push(...read(part, part.description.base, '.base', false));
  for (const part of extensions)
    additions.push(...read(part, part.description.extension, '.extension', false));

  for (const { description, body, module, label } of extensions) {
    if (body.registerResolvers || [...bases, ...additions].some(({ id }) => id === description.id)) continue;
    const stem = join(module.dir ?? '<dir>', 'graphql', description.id);
    problems.add(
      `The ${label} is empty: it has no resolvers, no ${stem}.base.graphqls and no ${stem}.extension.graphqls.`,
    );
  }

  for (const alterer of schema.description.alterable ? server.app.getAll(SdlAlterer) : []) {
    problems.attempt(`Altering the SDL of server "${server.server}"`, () => {
      bases = altered(bases, (sdl) => alterer.alterSchema?.(sdl, server.server));
      additions = altered(additions, (sdl) => alterer.alterSchemaExtension?.(sdl, server.server));
    });
  }

  const document = documentOf([...bases, ...additions], problems);
  return problems.errors.length === before ? document : undefined;
}

function filesOf(
  { description, module, label }: AnyPart,
  given: Sdl | undefined,
  suffix: string,
  required: boolean,
  context: () => SdlContext,
): readonly SdlFile[] {
  const made = typeof given === 'function' ? given(context()) : given;
  if (typeof made === 'string') return [{ name: `<${suffix.slice(1) || 'sdl'} of ${label}>`, text: made }];
  if (made) return made;
  if (module.dir === undefined) {
    if (required) throw new Error('give "sdl", or give the module a "dir" that has a graphql folder.');
    return [];
  }
  const name = join(module.dir, 'graphql', `${description.id}${suffix}.graphqls`);
  return required || existsSync(name) ? [{ name, text: readTextFile(name) }] : [];
}

function altered(pieces: readonly Piece[], alter: (sdl: Map<string, string>) => void): Piece[] {
  const sdl = new Map<string, string>();
  for (const { id, text } of pieces)
    if (text.trim()) sdl.set(id, sdl.has(id) ? `${sdl.get(id)}\n${text}` : text);
  alter(sdl);
  return [...sdl].map(
    ([id, text]) =>
      pieces.find((piece) => piece.id === id && piece.text === text) ?? {
        id,
        text,
        name: `<altered "${id}">`,
      },
  );
}

function parsePiece({ name, text }: Piece, problems?: Problems): readonly DefinitionNode[] | undefined {
  const source = new Source(text, name);
  try {
    // A file of nothing but comments is empty, not a syntax error.
    return new Lexer(source).advance().kind === TokenKind.EOF ? [] : parse(source).definitions;
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    problems?.add(describeSdlError(error));
    return undefined;
  }
}

/** `file:line:column: message`, with any other places that the error involves. */
export function describeSdlError(error: GraphQLError): string {
  const places = error.nodes
    ? error.nodes.flatMap(({ loc }) =>
        loc ? `${loc.source.name}:${loc.startToken.line}:${loc.startToken.column}` : [],
      )
    : (error.locations ?? []).map(({ line, column }) => `${error.source?.name}:${line}:${column}`);
  const place = places.pop();
  return `${place ? `${place}: ` : ''}${error.message}${places.length > 0 ? ` See also ${places.join(', ')}.` : ''}`;
}
