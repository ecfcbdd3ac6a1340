import { isDeepStrictEqual } from 'node:util';
import { type Document, isMap, isScalar, isSeq, type YAMLMap, type YAMLSeq } from 'yaml';
import { type Data, record } from '../php/values.js';

const isRecord = (value: unknown): value is Data =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/**
 * Applies what changed between two imports to a document that its user has edited, keeping its comments.
 *
 * @returns The paths that both changed, each in their own way. There the user's version stays.
 */
export function merge(document: Document, before: Data, after: Data): string[] {
  const conflicts: string[] = [];
  const mergeMap = (map: YAMLMap, own: Data, old: Data, next: Data, path: readonly string[]): void => {
    for (const key of new Set([...Object.keys(old), ...Object.keys(next)])) {
      if (isDeepStrictEqual(old[key], next[key]) || isDeepStrictEqual(own[key], next[key])) continue;
      const pair = map.items.find((item) => String(isScalar(item.key) ? item.key.value : item.key) === key);
      const node = pair?.value;
      if (isMap(node) && isRecord(next[key]))
        mergeMap(node, record(own[key]), record(old[key]), record(next[key]), [...path, key]);
      else if (!isDeepStrictEqual(own[key], old[key])) {
        if (!isSeq(node) || !mergeNames(node, own[key], old[key] ?? [], next[key] ?? []))
          conflicts.push([...path, key].join('.'));
      } else if (next[key] === undefined) map.delete(pair?.key);
      else
        map.set(pair?.key ?? key, typeof next[key] === 'object' ? document.createNode(next[key]) : next[key]);
    }
  };

  /** Lists of names, such as a role's permissions, merge as sets, so that what Drupal revokes is revoked. */
  const mergeNames = (list: YAMLSeq, ...versions: unknown[]): boolean => {
    if (!versions.every((names) => Array.isArray(names) && names.every((name) => typeof name === 'string')))
      return false;
    const [own, old, next] = versions as [string[], string[], string[]];
    list.items = list.items.filter(
      (_item, index) => !old.includes(own[index]!) || next.includes(own[index]!),
    );
    for (const name of next)
      if (!old.includes(name) && !own.includes(name)) list.add(document.createNode(name));
    return true;
  };

  const contents = isMap(document.contents)
    ? document.contents
    : (document.contents = document.createNode({}));
  mergeMap(contents, record(document.toJS()), before, after, []);
  return conflicts;
}
