import type { ModelExtension } from 'drupelet/content';
import { STATUSES } from './redirects/redirect.js';

/** An imported site goes on making these in Drupal too, so those made here are numbered well clear of them. */
const firstLocalId = 1_000_000_000;
const path = { type: 'string', required: true, lookup: true, maxLength: 2048 } as const;

/** Aliases and redirects are entities, so they are logged, imported and copied like any content. */
export const routingTypes: ModelExtension = {
  entityTypes: {
    path_alias: {
      label: 'URL alias',
      firstLocalId,
      revisionable: false,
      keys: { id: 'id', label: 'alias', published: 'status' },
      permissions: { admin: 'administer url aliases', view: false },
      fields: {
        path: { ...path, label: 'System path' },
        alias: { ...path, label: 'Alias' },
        status: { type: 'boolean', default: true },
        generated: { type: 'boolean', default: false, label: 'Made by a pattern' },
        depends_on: {
          type: 'string',
          cardinality: -1,
          label: 'Cache tags of what the pattern read',
          editPermission: false,
        },
      },
    },
    redirect: {
      label: 'Redirect',
      firstLocalId,
      revisionable: false,
      keys: { id: 'rid', label: 'source', published: 'enabled' },
      permissions: { admin: 'administer redirects', view: false },
      fields: {
        source: { ...path, label: 'From: a decoded path without language prefix' },
        source_query: { type: 'string_long', label: 'The query string that must match, sorted by name' },
        target: { ...path, label: 'To: a system path, another decoded path, or an external URL' },
        target_suffix: { type: 'string_long', label: 'Query string and fragment of the target' },
        target_language: {
          type: 'language',
          label: 'Language of the target; by default, that of the request',
        },
        status_code: { type: 'list_integer', default: 301, allowedValues: STATUSES },
        enabled: { type: 'boolean', default: true },
        automatic: { type: 'boolean', default: false, label: 'Left behind by an alias that changed' },
      },
    },
  },
};
