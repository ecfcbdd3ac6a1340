import { defineModule } from 'drupelet';
import { Entities } from 'drupelet/content';
import { Redirects } from 'drupelet/routing';

/** The example's database lives in memory, so it is filled at each start. */
export const sampleContent = defineModule({
  id: 'sample_content',
  dependencies: ['routing'],
  start: (app) =>
    app.get(Entities).transaction(async (entities) => {
      const uid = await entities.create('user', { name: 'admin' });
      await entities.create('user', { name: 'editor', pass: 'editor', roles: ['editor'] });
      const basics = await entities.create('taxonomy_term', { vid: 'tags', name: 'Basics' });

      const article = { type: 'article', uid, field_tags: [basics] };
      const hello = await entities.create('node', {
        ...article,
        title: 'Hello GraphQL',
        body: 'One route, one entity, no N+1.',
      });
      await entities.update(
        'node',
        hello.id,
        { title: 'Hallo GraphQL', body: 'Eine Route, eine Entität.' },
        { language: 'de' },
      );
      await entities.create('node', {
        type: 'page',
        uid,
        title: 'About this blog',
        path: '/about',
        body: 'Served by Drupelet.',
      });
      await entities.create('node', {
        ...article,
        title: 'Small parts, one whole',
        body: 'Producers compose.',
      });
      await entities.create('node', { ...article, title: 'Not ready yet', status: false });
      await app.get(Redirects).add({ source: '/welcome', target: '/blog/hello-graphql' });
    }),
});
