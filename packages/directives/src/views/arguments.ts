import type { EntityQuery, Filter } from 'drupelet/content';
import type { ViewSettings } from './settings.js';

const [PAGE_SIZE, MOST_PAGE_SIZE] = [10, 100];

/** The query that a view comes to with the query string of a request. Keys that it does not expose are ignored. */
export function queryFor(view: ViewSettings, args: string): EntityQuery {
  const params = new URLSearchParams(args);
  const count = (key: string): number | undefined =>
    /^[1-9]\d{0,8}$/.test(params.get(key) ?? '') ? Number(params.get(key)) : undefined;
  const limit = Math.min(count('pageSize') ?? PAGE_SIZE, view.maxPageSize ?? MOST_PAGE_SIZE);
  return {
    type: view.type,
    bundles: view.bundles,
    sorts: view.sorts,
    filters: [...(view.filters ?? []), ...contextual(view, params), ...exposed(view, params)],
    limit,
    offset: ((count('page') ?? 1) - 1) * limit,
  };
}

/** As in Views, `1+2` is either value, `1,2` is both, and `all` is no filter. A query string reads `+` as a space. */
function contextual({ contextualFilters = [] }: ViewSettings, params: URLSearchParams): Filter[] {
  const parts = params.get('contextualFilters')?.split('/') ?? [];
  return contextualFilters.flatMap((field, at): Filter[] => {
    const part = parts[at];
    if (!part || part === 'all') return [];
    if (/^\d+([+ ]\d+)+$/.test(part)) return [{ field, value: part.split(/[+ ]/) }];
    return (/^\d+(,\d+)+$/.test(part) ? part.split(',') : [part]).map((value) => ({ field, value }));
  });
}

function exposed({ exposedFilters = {} }: ViewSettings, params: URLSearchParams): Filter[] {
  return Object.entries(exposedFilters).flatMap(([key, { field, operator = 'IN' }]): Filter[] => {
    const values = [...params]
      .filter(([name, value]) => name.replace(/\[[^\]]*\]$/, '') === key && value !== '' && value !== 'All')
      .map(([, value]) => value);
    if (values.length === 0) return [];
    if (/^(NOT )?(IN|BETWEEN)$/i.test(operator)) return [{ field, operator, value: values }];
    return [{ or: values.map((value) => ({ field, operator, value })) }];
  });
}
