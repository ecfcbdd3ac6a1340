import type { EntityTypeSettings, FieldSettings } from './settings.js';

const created: FieldSettings = { type: 'created', label: 'Authored on' };
const changed: FieldSettings = { type: 'changed', label: 'Changed', editPermission: false };
const status: FieldSettings = { type: 'boolean', label: 'Published', default: true };
const owner: FieldSettings = { type: 'entity_reference', target: 'user', label: 'Authored by' };
const name = (label: string): FieldSettings => ({ type: 'string', label, required: true });
const shared = (field: FieldSettings): FieldSettings => ({ ...field, translatable: false });
const fixed = (field: FieldSettings): FieldSettings => ({ ...field, editPermission: false });
const guarded = (editPermission: string, field: FieldSettings): FieldSettings => ({
  ...field,
  editPermission,
});
const paths = (base: string): Record<string, string> => ({
  canonical: `${base}/{id}`,
  'edit-form': `${base}/{id}/edit`,
  'delete-form': `${base}/{id}/delete`,
});

/** What a type of the site's own has, unless it names its `keys`. */
export const DEFAULT_BASE: Required<Pick<EntityTypeSettings, 'keys' | 'fields'>> = {
  keys: { id: 'id', revision: 'revision_id', bundle: 'type', owner: 'uid', published: 'status' },
  fields: { status, uid: fixed(owner), created: fixed(created), changed },
};

export const BUILT_IN_TYPES: Readonly<Record<string, EntityTypeSettings>> = {
  node: {
    label: 'Content',
    keys: { id: 'nid', revision: 'vid', bundle: 'type', label: 'title', owner: 'uid', published: 'status' },
    links: {
      ...paths('/node'),
      'version-history': '/node/{id}/revisions',
      revision: '/node/{id}/revisions/{revision}/view',
    },
    permissions: {
      admin: 'bypass node access',
      view: 'access content',
      viewOwnUnpublished: 'view own unpublished content',
      viewAnyUnpublished: 'view any unpublished content',
      viewRevisions: ['view all revisions', 'view {bundle} revisions'],
      create: 'create {bundle} content',
      update: 'edit any {bundle} content',
      updateOwn: 'edit own {bundle} content',
      delete: 'delete any {bundle} content',
      deleteOwn: 'delete own {bundle} content',
    },
    fields: {
      title: name('Title'),
      status: guarded('administer nodes', status),
      uid: guarded('administer nodes', owner),
      created: guarded('administer nodes', created),
      changed,
      promote: guarded('administer nodes', {
        type: 'boolean',
        label: 'Promoted to front page',
        default: true,
      }),
      sticky: guarded('administer nodes', {
        type: 'boolean',
        label: 'Sticky at top of lists',
        default: false,
      }),
    },
  },
  user: {
    label: 'User',
    revisionable: false,
    keys: { id: 'uid', label: 'name', published: 'status' },
    links: { canonical: '/user/{id}', 'edit-form': '/user/{id}/edit' },
    permissions: { admin: 'administer users', view: 'access user profiles' },
    fields: {
      name: {
        ...shared(name('Name')),
        maxLength: 60,
        unique: true,
        lookup: true,
        editPermission: ['change own username', 'administer users'],
      },
      pass: {
        type: 'password',
        label: 'Password',
        viewPermission: false,
        editPermission: 'administer users',
      },
      mail: {
        type: 'email',
        label: 'Email',
        unique: true,
        translatable: false,
        viewPermission: ['administer users', 'view user email addresses'],
        editPermission: 'administer users',
      },
      status: guarded('administer users', shared({ ...status, label: 'Active' })),
      roles: guarded(
        'administer permissions',
        shared({
          type: 'entity_reference',
          target: 'user_role',
          targetsConfig: true,
          cardinality: -1,
          label: 'Roles',
        }),
      ),
      timezone: shared({ type: 'string', label: 'Time zone' }),
      preferred_langcode: shared({ type: 'language', label: 'Preferred language' }),
      created: guarded('administer users', created),
      changed,
    },
  },
  taxonomy_term: {
    label: 'Taxonomy term',
    keys: {
      id: 'tid',
      revision: 'revision_id',
      bundle: 'vid',
      label: 'name',
      published: 'status',
      description: 'description',
    },
    links: paths('/taxonomy/term'),
    permissions: {
      admin: 'administer taxonomy',
      view: 'access content',
      viewRevisions: ['view all taxonomy revisions', 'view term revisions in {bundle}'],
      create: 'create terms in {bundle}',
      update: 'edit terms in {bundle}',
      delete: 'delete terms in {bundle}',
    },
    fields: {
      name: name('Name'),
      description: { type: 'text_long', label: 'Description' },
      weight: shared({ type: 'integer', label: 'Weight', default: 0 }),
      parent: shared({
        type: 'entity_reference',
        target: 'taxonomy_term',
        cardinality: -1,
        label: 'Term parents',
        default: 0,
      }),
      status,
      changed,
    },
  },
  file: {
    label: 'File',
    revisionable: false,
    keys: { id: 'fid', label: 'filename', owner: 'uid' },
    permissions: { view: 'access content', updateOwn: true, deleteOwn: true, delete: 'delete any file' },
    fields: {
      filename: { type: 'string', label: 'Filename' },
      uri: fixed({ type: 'file_uri', label: 'URI', required: true, lookup: true }),
      filemime: fixed({ type: 'string', label: 'MIME type' }),
      filesize: fixed({ type: 'integer', label: 'File size' }),
      status: fixed({ type: 'boolean', label: 'Permanent', default: true }),
      uid: fixed(owner),
      created: fixed(created),
      changed,
    },
  },
  media: {
    label: 'Media',
    keys: { id: 'mid', revision: 'vid', bundle: 'bundle', label: 'name', owner: 'uid', published: 'status' },
    links: paths('/media'),
    permissions: {
      admin: 'administer media',
      view: 'view media',
      viewOwnUnpublished: 'view own unpublished media',
      viewRevisions: ['view all media revisions', 'view any {bundle} media revisions'],
      create: ['create media', 'create {bundle} media'],
      update: ['update any media', 'edit any {bundle} media'],
      updateOwn: ['update media', 'edit own {bundle} media'],
      delete: ['delete any media', 'delete any {bundle} media'],
      deleteOwn: ['delete media', 'delete own {bundle} media'],
    },
    fields: {
      name: name('Name'),
      thumbnail: { type: 'image', label: 'Thumbnail' },
      status,
      uid: guarded('administer media', owner),
      created: guarded('administer media', created),
      changed,
    },
  },
  block_content: {
    label: 'Content block',
    hosted: true,
    keys: { id: 'id', revision: 'revision_id', bundle: 'type', label: 'info', published: 'status' },
    permissions: {
      admin: ['administer block content', 'administer blocks'],
      view: true,
      viewRevisions: 'view any {bundle} block content history',
      create: 'create {bundle} block content',
      update: 'edit any {bundle} block content',
      delete: 'delete any {bundle} block content',
    },
    fields: {
      info: name('Block description'),
      reusable: shared({ type: 'boolean', label: 'Reusable', default: true }),
      status,
      changed,
    },
  },
  menu_link_content: {
    label: 'Custom menu link',
    keys: {
      id: 'id',
      revision: 'revision_id',
      label: 'title',
      published: 'enabled',
      description: 'description',
    },
    permissions: { admin: 'administer menu' },
    fields: {
      title: name('Menu link title'),
      description: { type: 'string', label: 'Description' },
      menu_name: shared({ type: 'string', label: 'Menu name', required: true, lookup: true }),
      link: shared({ type: 'link', label: 'Link', required: true, lookup: true }),
      parent: shared({ type: 'string', label: 'Parent link' }),
      weight: shared({ type: 'integer', label: 'Weight', default: 0 }),
      expanded: shared({ type: 'boolean', label: 'Show as expanded', default: false }),
      enabled: shared({ ...status, label: 'Enabled' }),
      changed,
    },
    bundles: { menu_link_content: { translatable: true } },
  },
  paragraph: {
    label: 'Paragraph',
    hosted: true,
    keys: { id: 'id', revision: 'revision_id', bundle: 'type', published: 'status' },
    permissions: { view: true, viewAnyUnpublished: 'view unpublished paragraphs' },
    fields: { status, created },
  },
};

/** Entity types whose entities are parts of the model: the tag prefix of each, and what it lists. */
export const CONFIG_TYPES = {
  menu: { label: 'Menu', tag: 'system.menu', bundlesOf: undefined },
  node_type: { label: 'Content type', tag: 'node.type', bundlesOf: 'node' },
  taxonomy_vocabulary: { label: 'Vocabulary', tag: 'taxonomy.vocabulary', bundlesOf: 'taxonomy_term' },
  media_type: { label: 'Media type', tag: 'media.type', bundlesOf: 'media' },
} as const;
