export { auditSeo, type Finding } from './audit.js';
export type { MetaTag, PageHead } from './metatags/meta-tags.js';
export { metaTagName } from './metatags/names.js';
export { seo } from './module.js';
export type { SeoOptions, SitemapOptions } from './settings.js';
