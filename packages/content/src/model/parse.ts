import { ConfigurationError, didYouMean, readTextFile } from 'drupelet';
import { isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';

type Path = readonly PropertyKey[];

/** Settings that have the right shape, and a way to say where a part of them came from. */
export interface Parsed<T> {
  readonly value: T;
  readonly locate: (path: Path) => string;
}

/**
 * Checks settings against a zod schema. They are given as they are, or as the path of a YAML file.
 *
 * @throws {ConfigurationError} naming each wrong setting, with its file and line.
 */
export function parseSettings<T>(schema: z.ZodType<T>, source: unknown, name: string): Parsed<T> {
  const { value, locate } =
    typeof source === 'string' ? readYaml(source) : { value: source, locate: () => name };
  const place = (path: Path): string =>
    `${locate(path)}${path.length > 0 ? `: ${path.map(String).join('.')}` : ''}`;
  const result = parseLeniently(schema, value ?? {});
  if (result.success) return { value: result.data, locate: place };
  throw new ConfigurationError(
    result.error.issues.flatMap((issue) => {
      if (issue.code !== 'unrecognized_keys') {
        return `${place(issue.path)}: ${issue.code === 'invalid_key' ? issue.issues[0]!.message : issue.message}.`;
      }
      const known = keysAt(schema, issue.path);
      return issue.keys.map(
        (key) => `${place([...issue.path, key])}: there is no such setting.${didYouMean(key, known)}`,
      );
    }),
  );
}

/** A group of settings with nothing under it, which YAML reads as null, is absent; one text is a list of one. */
function parseLeniently<T>(schema: z.ZodType<T>, value: unknown): z.ZodSafeParseResult<T> {
  const result = schema.safeParse(value);
  let mended = value;
  for (const issue of result.error?.issues ?? []) {
    if (issue.code !== 'invalid_type' || !['array', 'object', 'record'].includes(issue.expected)) continue;
    const isSetting = keysAt(schema, issue.path.slice(0, -1)).includes(issue.path.at(-1) as string);
    mended = replaceAt(mended, issue.path, (given) => {
      if (given === null && isSetting) return undefined;
      return issue.expected === 'array' && typeof given === 'string' && typeof issue.path.at(-1) === 'string'
        ? [given]
        : given;
    });
  }
  return mended === value ? result : parseLeniently(schema, mended);
}

/** A copy with one place changed, or the value itself if that stays as it is. */
function replaceAt(value: unknown, [key, ...rest]: Path, change: (given: unknown) => unknown): unknown {
  if (key === undefined) return change(value);
  if (typeof value !== 'object' || value === null) return value;
  const given: unknown = Reflect.get(value, key);
  const changed = replaceAt(given, rest, change);
  if (Object.is(changed, given)) return value;
  return Array.isArray(value) ? value.with(key as number, changed) : { ...value, [key]: changed };
}

/** Reads a YAML file, however it was saved. */
export function readYaml(file: string): Parsed<unknown> {
  const lines = new LineCounter();
  const document = parseDocument(readTextFile(file), {
    lineCounter: lines,
    prettyErrors: false,
    merge: true,
  });
  const at = (offset: number): string => `${file}:${lines.linePos(offset).line}`;
  if (document.errors.length > 0) {
    throw new ConfigurationError(
      document.errors.slice(0, 5).map(({ pos, message }) => `${at(pos[0])}: ${message}.`),
    );
  }
  const locate = (path: Path): string => {
    if (path.length === 0) return file;
    const parent: unknown = document.getIn(path.slice(0, -1), true);
    const key =
      isMap(parent) &&
      parent.items.find(({ key }) => isScalar(key) && String(key.value) === path.at(-1))?.key;
    const node: unknown = key || document.getIn(path, true);
    return isNode(node) && node.range ? at(node.range[0]) : locate(path.slice(0, -1));
  };
  try {
    return { value: document.toJS() as unknown, locate };
  } catch (cause) {
    throw new ConfigurationError(`${file}: ${(cause as Error).message}`, { cause });
  }
}

function keysAt(schema: unknown, path: Path): string[] {
  if (schema instanceof z.ZodPipe) return keysAt(schema.out, path);
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1));
  if (schema instanceof z.ZodRecord) return keysAt(schema.valueType, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  return path.length === 0
    ? Object.keys(schema.shape)
    : keysAt(schema.shape[path[0] as string], path.slice(1));
}
