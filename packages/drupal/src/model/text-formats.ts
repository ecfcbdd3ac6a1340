import { type ModelSettings, TEXT_FILTERS } from 'drupelet/content';
import { at, byWeight, number, record, text, truthy } from '../php/values.js';
import type { Site } from '../site/site.js';

export function textFormatsOf({ config, notes }: Site): ModelSettings['textFormats'] {
  const formats = config.below('filter.format').map(([format, { name, status, filters }]) => {
    const enabled = Object.entries(record(filters))
      .filter(([, filter]) => truthy(at(filter, 'status')))
      .sort(([idA, a], [idB, b]) => byWeight(a, b) || (idA < idB ? -1 : 1))
      .map(([id, filter]) => {
        if (!TEXT_FILTERS.includes(id))
          notes.skip(`Filters of the text format "${format}", which is sanitised in their place`, id);
        const settings = record(at(filter, 'settings'));
        return {
          id,
          allowedHtml: id === 'filter_html' ? (text(settings.allowed_html) ?? '') : undefined,
          nofollow: truthy(settings.filter_html_nofollow) || undefined,
          length: number(settings.filter_url_length),
        };
      });
    // Drupal shows nothing of a text whose format is disabled.
    return [
      format,
      { label: text(name), filters: truthy(status ?? true) ? enabled : [{ id: 'filter_null' }] },
    ] as const;
  });
  return Object.fromEntries(formats);
}
