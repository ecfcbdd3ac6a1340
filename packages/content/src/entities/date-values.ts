import { z } from 'zod';
import type { FieldDefinition } from '../model/definitions.js';

const ISO_DATE = z.union([z.iso.date(), z.iso.datetime({ local: true, offset: true })]);

export function isIsoDate(value: unknown): value is string {
  return ISO_DATE.safeParse(value).success;
}

/**
 * An ISO date in the form in which a field stores it, so that its values compare: seconds for a timestamp, and else
 * UTC without a zone, as in Drupal. A time that names no zone is in UTC. Any other value is given back as it is.
 */
export function toStoredDate({ type }: Pick<FieldDefinition, 'type'>, value: unknown): unknown {
  const isTimestamp = type === 'timestamp' || type === 'created' || type === 'changed';
  if (typeof value !== 'string' || !(isTimestamp || type === 'datetime' || type === 'daterange'))
    return value;
  const text = value.replace(' ', 'T').replace(/(:\d\d[+-]\d\d)(\d\d)$/, '$1:$2');
  if (!isIsoDate(text)) return value;
  const isDay = !text.includes('T');
  const date = new Date(isDay || /(Z|[+-]\d\d:\d\d)$/.test(text) ? text : `${text}Z`);
  if (isTimestamp) return Math.floor(date.getTime() / 1000);
  return isDay ? text : date.toISOString().slice(0, 19);
}
