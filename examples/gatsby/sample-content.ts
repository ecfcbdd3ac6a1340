import { defineModule } from 'drupelet';
import { Entities } from 'drupelet/content';

const pages = [
  { title: 'Raspberries', path: '/raspberries', body: 'Cut the canes that have fruited.' },
  { title: 'Blackberries', path: '/blackberries', body: 'Tie the new canes to a wire.' },
  { title: 'Cloudberries', path: '/cloudberries', body: 'They want a bog.' },
  { title: 'Dewberries', path: '/dewberries', body: 'Let them trail.' },
];

/** Fills an empty database. */
export const sampleContent = defineModule({
  id: 'sample_content',
  dependencies: ['content', 'routing'],
  start: (app) =>
    app.get(Entities).transaction(async (entities) => {
      if ((await entities.count({ type: 'node' })) > 0) return;
      const pruning = await entities.create('taxonomy_term', { vid: 'topics', name: 'Pruning' });
      for (const page of pages) await entities.create('node', { type: 'page', ...page });
      await entities.update('node', 1, { field_topics: [pruning] });
      const german = { title: 'Himbeeren', path: '/himbeeren', body: 'Abgetragene Ruten schneiden.' };
      await entities.update('node', 1, german, { language: 'de' });

      const link = { title: 'Raspberries', menu_name: 'main', link: 'entity:node/1' };
      const { id } = await entities.create('menu_link_content', link);
      await entities.update('menu_link_content', id, { title: 'Himbeeren' }, { language: 'de' });
    }),
});
