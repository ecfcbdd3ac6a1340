import { defineModule } from 'drupelet';
import { Entities, type Transaction } from 'drupelet/content';

async function fill(shop: Transaction): Promise<void> {
  await shop.create('node', {
    type: 'page',
    handle: 'home',
    title: 'Welcome',
    body: 'Coats for all weathers.',
  });
  await shop.create('node', { type: 'page', handle: 'about', title: 'About us' });
  await shop.create('node', { type: 'page', handle: 'winter-sale', title: 'Winter sale', status: false });
  const collection = await shop.create('node', {
    type: 'collection',
    handle: 'outerwear',
    title: 'Outerwear',
  });
  await shop.update('node', collection.id, { title: 'Jacken und Mäntel' }, { language: 'de' });

  const jacket = await shop.create('node', {
    type: 'product',
    handle: 'premium-jacket',
    title: 'Premium jacket',
    teaser: 'Warm all through the fall.',
    sku: 'JKT-1',
    price: 200,
    cost: 80,
    collection,
    variants: [
      {
        key: 'uk',
        contexts: { market: 'uk' },
        fields: { price: 160, currency: 'GBP', teaser: 'Warm all autumn.' },
      },
      { key: 'eu', contexts: { market: 'eu' }, fields: { price: 180, currency: 'EUR' } },
      { key: 'uk-vip', contexts: { market: 'uk', segment: 'vip' }, fields: { price: 140, currency: 'GBP' } },
    ],
  });
  await shop.update(
    'node',
    jacket.id,
    {
      title: 'Premium-Jacke',
      teaser: 'Warm durch den Herbst.',
      // Prices come from the original. A translation gives only its own words.
      variants: [{ key: 'eu', fields: { teaser: 'Warm durch den Herbst, frei Haus.' } }],
    },
    { language: 'de' },
  );
  for (const size of ['S', 'M']) {
    const handle = `premium-jacket-${size.toLowerCase()}`;
    await shop.create('node', { type: 'product_size', handle, title: size, parent: jacket });
  }
  await shop.create('node', {
    type: 'product',
    handle: 'rain-coat',
    title: 'Rain coat',
    sku: 'COT-2',
    price: 120,
    collection,
  });
}

/** Fills an empty shop. */
export const sampleContent = defineModule({
  id: 'sample_content',
  dependencies: ['routing_api'],
  async start(app) {
    const entities = app.get(Entities);
    if ((await entities.count({ type: 'node' })) === 0) await entities.transaction(fill);
  },
});
