import type { Model } from '../model/model.js';
import type { ModelSettings } from '../model/settings.js';

type Formats = NonNullable<ModelSettings['textFormats']>;

/** For text that names no format, or one that is gone. Everyone may use it. */
export const FALLBACK_FORMAT = 'plain_text';

/** The filters that are implemented. A format with any other is sanitised whatever else it says. */
export const TEXT_FILTERS: readonly string[] = [
  'filter_html',
  'filter_html_escape',
  'filter_autop',
  'filter_url',
  'filter_htmlcorrector',
  'filter_null',
];

const TEXT =
  '<a href hreflang> <em> <strong> <cite> <blockquote cite> <code> <ul type> <ol start type> <li> <dl> <dt> <dd> <h2 id> <h3 id> <h4 id> <h5 id> <h6 id>';

/** Everything that is harmless. */
export const SAFE_HTML = `${TEXT} <* class id title data-*> <a name rel target> <img src alt width height loading> <td colspan rowspan> <th colspan rowspan scope>
  <p> <br> <hr> <h1> <pre> <div> <span> <b> <i> <u> <s> <q cite> <sub> <sup> <small> <mark> <abbr> <del> <ins> <kbd> <time datetime> <address>
  <figure> <figcaption> <details open> <summary> <section> <article> <aside> <table> <caption> <thead> <tbody> <tfoot> <tr> <drupal-media alt>`;

const PLAIN: Formats = {
  [FALLBACK_FORMAT]: {
    filters: [{ id: 'filter_html_escape' }, { id: 'filter_url' }, { id: 'filter_autop' }],
  },
};

const STANDARD: Formats = {
  restricted_html: {
    filters: [{ id: 'filter_html', allowedHtml: TEXT }, { id: 'filter_autop' }, { id: 'filter_url' }],
  },
  basic_html: {
    filters: [{ id: 'filter_html', allowedHtml: `${TEXT} <p> <br> <span> <img src alt width height>` }],
  },
  full_html: { filters: [{ id: 'filter_html', allowedHtml: SAFE_HTML }] },
};

/** A model that defines no formats gets the standard ones. */
export function formatsOf(model: Model): Formats {
  return { ...PLAIN, ...(model.settings.textFormats ?? STANDARD) };
}
