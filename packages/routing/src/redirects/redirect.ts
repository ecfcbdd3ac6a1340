import type { Entity, EntityValues } from 'drupelet/content';

export const STATUSES = [300, 301, 302, 303, 307, 308];

/** A redirect as it is stored: decoded paths, with language and query string apart. */
export interface StoredRedirect {
  readonly source: string;
  readonly query: string;
  readonly language: string;
  readonly target: string;
  readonly suffix: string;
  readonly targetLanguage: string | undefined;
  readonly status: number;
}

export function fromEntity(entity: Entity): StoredRedirect {
  return {
    source: entity.value<string>('source')!,
    query: entity.value<string>('source_query') ?? '',
    language: entity.language,
    target: entity.value<string>('target')!,
    suffix: entity.value<string>('target_suffix') ?? '',
    targetLanguage: entity.value<string>('target_language'),
    status: entity.value<number>('status_code') ?? 301,
  };
}

export function toValues({
  source,
  query,
  target,
  suffix,
  targetLanguage,
  status,
}: StoredRedirect): EntityValues {
  return {
    source,
    source_query: query,
    target,
    target_suffix: suffix,
    target_language: targetLanguage ?? null,
    status_code: status,
  };
}

export function queryOf(suffix: string): string {
  return /^\?([^#]*)/.exec(suffix)?.[1] ?? '';
}
