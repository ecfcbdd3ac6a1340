import { createHash } from 'node:crypto';
import type { App } from 'drupelet';
import { Model } from 'drupelet/content';
import { Redirects, Router } from 'drupelet/routing';
import { MetaTags } from './metatags/meta-tags.js';
import { indexablePages } from './sitemap/pages.js';

export interface Finding {
  readonly kind:
    | 'missing_title'
    | 'missing_description'
    | 'duplicate_title'
    | 'duplicate_description'
    | 'redirect_to_nowhere';
  readonly path: string;
  readonly message: string;
}

/** Looks at each page that a search engine may index, and at each redirect. Duplicates count within a language. */
export async function* auditSeo(app: App): AsyncGenerator<Finding> {
  const model = app.get(Model);
  const tags = app.get(MetaTags);
  const firstUse = new Map<string, string>();
  // Profiles and media items have paths, but are hardly ever a site's pages.
  const types = [...model.entityTypes.values()].filter(
    ({ id, links }) => links.canonical && id !== 'user' && id !== 'media',
  );
  for (const { id: entityType } of types) {
    for await (const { pages, field } of indexablePages(app, { entityType, bundles: undefined })) {
      const heads = pages.map(async (entity) => {
        const page = await tags.pageOf(entity, field);
        return { ...page, head: await tags.headOf(page, field) };
      });
      for (const { path, language, head } of await Promise.all(heads)) {
        for (const name of ['title', 'description'] as const) {
          const key = createHash('sha1')
            .update(`${name} ${language} ${head[name]?.toLowerCase()}`)
            .digest('base64');
          if (!head[name]) yield { kind: `missing_${name}`, path, message: `It has no ${name}.` };
          else if (!firstUse.has(key)) firstUse.set(key, path);
          else
            yield {
              kind: `duplicate_${name}`,
              path,
              message: `It has the same ${name} as ${firstUse.get(key)}: ${JSON.stringify(head[name])}`,
            };
        }
      }
    }
  }

  const router = app.get(Router);
  for await (const { source, target, language } of app.get(Redirects).list()) {
    const { status } = await router.match(source, app.createField(), { language });
    if (status === 200) continue;
    yield {
      kind: 'redirect_to_nowhere',
      path: source,
      message: `It leads to ${target}, which is ${status === 403 ? 'not public' : 'no page of the site'}.`,
    };
  }
}
