import { DrupalDatabase, serialized } from './drupal-database.js';

const reference = (target_type, rest = {}) => ({
  type: 'entity_reference',
  settings: { target_type },
  ...rest,
});
const configReference = (target, rest) =>
  reference(target, { columns: { target_id: { type: 'varchar' } }, ...rest });
const common = { uuid: 'uuid', langcode: 'langcode' };

/** Long enough for Drupal to hash the name of its revision table, and for that of its data table too. */
export const LONG_FIELD = 'field_with_a_remarkably_long_name_for_one_table';
/** Of the password "secret". */
const HASH = '$2y$04$UEEbUFfvwUI.1wK/RpHWtO5InSJHOtnfrd4YULGlWfHR7MNweiQhO';

/** A bilingual site with the types of core and of some common modules, two users, and no other content. */
export function sampleSite(file, { prefix = '' } = {}) {
  const drupal = new DrupalDatabase(file, prefix);
  drupal.db.transaction(() => {
    configure(drupal);
    installCore(drupal);
    installContrib(drupal);
    drupal.save('user', { id: 0 }, { en: { name: '', status: 0 } });
    const admin = {
      name: 'admin',
      pass: HASH,
      mail: 'admin@example.com',
      init: 'first@example.com',
      status: 1,
      roles: ['administrator'],
    };
    drupal.save('user', { id: 1 }, { en: admin });
  })();
  return drupal;
}

function configure(drupal) {
  drupal.modules('node', 'language', 'paragraphs', 'redirect', 'pathauto', 'metatag');
  drupal.config('system.site', { name: 'Sample', default_langcode: 'en', page: { front: '/node/1' } });
  drupal.config('system.date', { timezone: { default: 'Europe/Berlin' } });
  for (const [id, label] of Object.entries({ en: 'English', de: 'German', und: 'Not specified' }))
    drupal.config(`language.entity.${id}`, { label, locked: id === 'und' });
  drupal.config('language.negotiation', { url: { source: 'path_prefix', prefixes: { en: '', de: 'de' } } });
  drupal.config('user.role.anonymous', { permissions: ['access content', 'access user profiles'] });
  drupal.config('user.role.administrator', { is_admin: true, permissions: [] });
  drupal.config('node.type.article', { name: 'Article' });
  drupal.config('node.type.page', { name: 'Page' });
  drupal.config('language.content_settings.node.article', {
    third_party_settings: { content_translation: { enabled: true } },
  });
  drupal.config('taxonomy.vocabulary.tags', { name: 'Tags' });
  drupal.config('paragraphs.paragraphs_type.text', { label: 'Text' });
  drupal.config('filter.format.basic', {
    name: 'Basic',
    filters: { filter_html: { status: true, settings: { allowed_html: '<p> <em>' } } },
  });
}

function installCore(drupal) {
  drupal.install('user', {
    base: 'users',
    translatable: true,
    admin_permission: 'administer users',
    keys: { id: 'uid', ...common },
    fields: {
      name: 'string',
      pass: 'password',
      mail: 'email',
      init: 'email',
      status: 'boolean',
      roles: configReference('user_role', { cardinality: -1 }),
    },
  });
  const article = { bundles: ['article'] };
  drupal.install('node', {
    translatable: true,
    bundleType: 'node.type',
    keys: { id: 'nid', revision: 'vid', bundle: 'type', label: 'title', ...common },
    revision_metadata_keys: { revision_log_message: 'revision_log' },
    fields: {
      title: 'string',
      status: 'boolean',
      uid: reference('user'),
      created: 'created',
      changed: 'changed',
      revision_log: 'string_long',
      body: { type: 'text_with_summary', bundles: ['article', 'page'] },
      field_tags: reference('taxonomy_term', { ...article, cardinality: -1, translatable: false }),
      field_parts: {
        type: 'entity_reference_revisions',
        settings: { target_type: 'paragraph' },
        ...article,
        cardinality: -1,
      },
      field_place: {
        type: 'geolocation',
        columns: { lat: { type: 'float' }, lng: { type: 'float' }, data: serialized },
        ...article,
      },
      field_notes: {
        type: 'string',
        ...article,
        thirdParty: { field_permissions: { permission_type: 'custom' } },
      },
      field_file: { type: 'file', ...article },
      field_meta: { type: 'metatag', ...article },
      [LONG_FIELD]: { type: 'integer', ...article },
      layout_builder__layout: { type: 'layout_section', bundles: ['page'] },
      layout_selection: configReference('layout', { bundles: ['page'] }),
    },
  });
  drupal.install('taxonomy_term', {
    translatable: true,
    bundleType: 'taxonomy.vocabulary',
    keys: { id: 'tid', revision: 'revision_id', bundle: 'vid', ...common },
    fields: {
      name: 'string',
      status: 'boolean',
      description: 'text_long',
      weight: { type: 'integer', revisionable: false },
    },
  });
  drupal.install('file', {
    base: 'file_managed',
    keys: { id: 'fid', ...common },
    fields: { filename: 'string', uri: 'file_uri', status: 'boolean' },
  });
  drupal.install('path_alias', {
    keys: { id: 'id', revision: 'revision_id', ...common },
    fields: { path: 'string', alias: 'string', status: 'boolean' },
  });
}

function installContrib(drupal) {
  drupal.install('paragraph', {
    base: 'paragraphs_item',
    translatable: true,
    bundleType: 'paragraphs.paragraphs_type',
    keys: { id: 'id', revision: 'revision_id', bundle: 'type', ...common },
    fields: { status: 'boolean', parent_id: 'string', field_text: { type: 'string', bundles: ['text'] } },
  });
  drupal.install('redirect', {
    keys: { id: 'rid', bundle: 'type', uuid: 'uuid', langcode: 'language' },
    fields: {
      redirect_source: { type: 'redirect_source', columns: { path: { type: 'varchar' }, query: serialized } },
      redirect_redirect: 'link',
      status_code: 'integer',
    },
  });
  // A site's own type, with text ids and without bundles, revisions, languages or UUIDs.
  drupal.install('product', {
    textIds: true,
    admin_permission: 'administer products',
    links: { canonical: '/product/{product}' },
    keys: { id: 'sku', label: 'name' },
    fields: { name: 'string', price: 'decimal', manual: 'link', sizes: { type: 'string', cardinality: -1 } },
  });
}

/** Adds articles, each with a body, three tags and an alias. Every fifth is translated, and every tenth has a draft. */
export function addArticles(drupal, count) {
  const body = (id) => ({ value: `<p>${`Sentence ${id} of a body. `.repeat(40)}</p>`, format: 'basic' });
  drupal.db.transaction(() => {
    for (let id = 1; id <= 100; id++)
      drupal.save('taxonomy_term', { id, bundle: 'tags' }, { en: { name: `Tag ${id}`, status: 1 } });
    for (let id = 1; id <= count; id++) {
      const tags = [0, 1, 2].map((step) => ((id + step * 7) % 100) + 1);
      const en = {
        title: `Article ${id}`,
        status: 1,
        uid: 1,
        created: 1_700_000_000 + id,
        changed: 1_700_000_000 + id,
        body: body(id),
        field_tags: tags,
      };
      const translations = id % 5 === 0 ? { en, de: { title: `Artikel ${id}`, body: body(id) } } : { en };
      drupal.save('node', { id, bundle: 'article', revision: 2 * id }, translations);
      if (id % 10 === 0)
        drupal.save(
          'node',
          { id, bundle: 'article', revision: 2 * id + 1, isDefault: false },
          { ...translations, en: { ...en, title: `Draft ${id}`, status: 0 } },
        );
      drupal.save('path_alias', { id }, { en: { path: `/node/${id}`, alias: `/articles/${id}`, status: 1 } });
    }
  })();
}
