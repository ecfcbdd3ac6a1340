import type { App, HttpRoute } from 'drupelet';
import { Access } from '../access/access.js';
import { Entities } from '../entities/entities.js';
import { Files, type Scheme, URL_BASES } from './files.js';
import { ImageStyles } from './image-styles.js';
import { sendFile } from './send-file.js';

/** Serves the files that have an entity, and their image styles. A private one needs view access. */
export function fileRoute(app: App, scheme: Scheme): HttpRoute {
  const refuse = (status: number): Response =>
    new Response(status === 403 ? 'Access denied.' : 'Not found.', {
      status,
      headers: { 'cache-control': 'no-store' },
    });

  return {
    path: `${URL_BASES[scheme]}/:path{.+}`,
    async handle(request, context) {
      const [files, styles] = [app.get(Files), app.get(ImageStyles)];
      const [, style, styled] =
        new RegExp(`^styles/([^/]+)/${scheme}/(.+)$`, 's').exec(context.params.path!) ?? [];
      const suffix = style ? styles.suffixOf(style) : '';
      if (styled && !styled.endsWith(suffix)) return refuse(404);
      const uri = `${scheme}://${styled?.slice(0, styled.length - suffix.length) ?? context.params.path}`;

      const [found] = await app.get(Entities).findBy('file', 'uri', [uri]);
      const entities = found!.filter((file) => file.value('uri') === uri);
      if (entities.length === 0 || !files.pathOf(uri)) return refuse(404);
      if (scheme === 'private') {
        const field = app.createField({ account: await context.account() });
        if ((await app.get(Access).filter(entities, 'view', field)).length === 0) return refuse(403);
      }

      const path = style ? await styles.render(uri, style) : files.pathOf(uri);
      const cacheControl =
        scheme === 'private' ? 'private, no-cache' : `public, max-age=${style ? 14 * 86_400 : 3600}`;
      return (path && (await sendFile(request, files.folderOf(scheme)!, path, cacheControl))) || refuse(404);
    },
  };
}
