import { createRouteResolver } from 'drupelet/routing';
import { model as base, routedSite } from './site.js';

const slug = { type: 'string' };
const doc = {
  translatable: true,
  fields: {
    slug,
    section: { type: 'entity_reference', target: 'taxonomy_term' },
    secret: { type: 'string', viewPermission: 'see secrets' },
  },
};
export const model = {
  ...base,
  entityTypes: {
    ...base.entityTypes,
    node: { bundles: { ...base.entityTypes.node.bundles, doc, 'help-page': { fields: { slug } } } },
    taxonomy_term: { bundles: { ...base.entityTypes.taxonomy_term.bundles, sections: { fields: { slug } } } },
  },
};

export const ORIGIN = 'https://www.example.com';
export const routes = [
  { types: ['article'] },
  { types: ['doc'], basePath: '/docs/', locales: ['en'], pathExpression: 'section->slug + "/" + slug' },
  { types: ['doc'], basePath: 'doku', locales: ['de'], pathExpression: '$locale + "/" + slug' },
  { types: ['help-page'], pathExpression: 'slug' },
];

export async function channelSite(channel = {}, more = {}) {
  const site = await routedSite(
    {
      patterns: [{ entityType: 'node', bundle: 'article', pattern: '/blog/[node:title]' }],
      channels: { web: { baseUrl: ORIGIN, routes, ...channel } },
    },
    { model, ...more },
  );
  return {
    ...site,
    resolver: createRouteResolver(site.app, 'web'),
    section: (slug, values = {}) => site.term(slug, { vid: 'sections', slug, ...values }),
    doc: (slug, section, values = {}) => site.article({ type: 'doc', slug, section, ...values }),
    help: (slug, values = {}) => site.article({ type: 'help-page', slug, ...values }),
  };
}
