import { describe, expect, it } from '@jest/globals';
import { holding, violationsOf } from '../../../test/support/site.js';
import { apiSite } from './api-site.js';

const uk = (fields) => ({ key: 'uk', contexts: { market: 'uk' }, fields });
const forContexts = (list) => Object.entries(list).map(([key, contexts]) => ({ key, contexts }));

describe('choosing', () => {
  it('takes the most specific match, then the order of dimensions, then the default', async () => {
    const { product, at } = await apiSite({ dimensions: ['segment', 'market'] });
    await product('p', {
      variants: forContexts({
        weather: { weather: 'rain' },
        english: { locale: 'en' },
        british: { locale: 'en-GB' },
        market: { market: ['uk', 'ie'] },
        segment: { segment: 'vip' },
        both: { market: 'uk', device: 'mobile' },
      }),
    });
    const chosen = async (contexts, locale = 'fr') =>
      (await at('/products/p', `locale: "${locale}" contexts: { ${contexts} }`)).variant;
    expect(await chosen('market: "uk" device: "mobile" segment: "vip"')).toBe('both');
    expect(await chosen('market: "uk" segment: "vip"')).toBe('segment');
    expect(await chosen('market: "IE" weather: "rain"')).toBe('market');
    expect(await chosen('weather: "rain" market: null')).toBe('weather');
    expect(await chosen('device: "mobile"')).toBe('default');
    expect([await chosen('', 'en-GB'), await chosen('', 'en-US')]).toEqual(['british', 'english']);
  });

  it('shares untranslatable overrides between translations, and no others', async () => {
    const { product, at, entities } = await apiSite();
    const { id } = await product('p', { variants: [uk({ price: 1, title: 'British' })] });
    const german = (values) => entities.update('node', id, values, { language: 'de' });
    await german({ title: 'Deutsch', variants: [{ key: 'uk', fields: { title: 'Britisch' } }] });
    await entities.update('node', id, {
      variants: [
        uk({ price: 2, title: 'British' }),
        { ...uk({ price: 3, title: 'Irish' }), key: 'ie', contexts: { market: 'ie' } },
      ],
    });
    expect(await at('/products/p', 'locale: "de" contexts: { market: "uk" }')).toMatchObject({
      title: 'Britisch',
      price: 2,
    });
    expect(await at('/products/p', 'locale: "de" contexts: { market: "ie" }')).toMatchObject({
      title: 'Deutsch',
      price: 3,
    });
    expect(await violationsOf(german({ variants: [uk({ price: 9 })] }))).toEqual([
      'variants.0.fields.price not_translatable',
    ]);
    expect(await violationsOf(german({ variants: [{ key: 'new' }] }))).toEqual([
      'variants.0.key not_translatable',
    ]);
  });

  it('applies to referenced entities, can empty a field, and ends cached answers when written', async () => {
    const { product, at, entities } = await apiSite();
    const other = await product('other', { price: 5, variants: [uk({ price: null })] });
    await product('p', { variants: [uk({ related: [other] })] });
    const price = async () => (await at('/products/p', 'contexts: { market: "uk" }')).related[0].fields.price;
    expect(await price()).toBeNull();
    await entities.update('node', other.id, { variants: [uk({ price: 4 })] });
    expect(await price()).toBe(4);
  });
});

describe('writing', () => {
  it('holds overrides to the rules of their fields', async () => {
    const { product } = await apiSite();
    for (const [variants, violation] of [
      [[uk({ price: -1 })], '0.fields.price.0.value out_of_range'],
      [[uk({ price: 'cheap' })], '0.fields.price.0.value invalid_type'],
      [[uk({ title: null })], '0.fields.title required'],
      [[uk({ prize: 1 })], '0.fields.prize unknown_field'],
      [[uk({ related: [404] })], '0.fields.related.0.target_id missing_reference'],
      [[uk({ body: { value: 'x', format: 'nope' } })], '0.fields.body.0.format not_allowed'],
      ...['status', 'handle', 'path', 'nid', 'variants'].map((name) => [
        [uk({ [name]: 1 })],
        `0.fields.${name} read_only`,
      ]),
      [[uk('text')], '0.fields invalid_type'],
      [[{ key: 'default', contexts: { a: 'b' } }], '0.key invalid_format'],
      [[{ contexts: { a: 'b' }, fields: { price: 1 } }], '0.key required'],
      [[{ key: 'all', contexts: {} }], '0.contexts invalid_format'],
      [[uk({}), uk({})], '1.key not_unique'],
      [[uk({}), { ...uk({}), key: 'gb' }], '1.contexts not_unique'],
    ])
      expect(await violationsOf(product('p', { variants }))).toEqual([`variants.${violation}`]);
  });

  const editor = (...more) => holding('edit any shopify-product content', ...more);
  async function guarded(values) {
    const site = await apiSite();
    const node = await site.product('p', values);
    const write = async (variants, requester = editor()) => {
      const { errors } = await site.produce(
        'entity_update',
        { type: 'node', id: node.id, values: { variants } },
        requester,
      );
      return errors.map(({ path, code }) => `${path} ${code}`);
    };
    return { ...site, node, write };
  }

  it('goes through the mutation producers, with edit, format and reference access', async () => {
    const { write, at, product } = await guarded();
    const hidden = await product('hidden', { status: false });
    const html = { body: { value: '<p onclick="x()">Hi</p>', format: 'basic_html' } };
    expect(await write([uk({ price: 1 })], holding())).toEqual([' access_denied']);
    expect(await write([uk({ cost: 1 })])).toEqual(['variants access_denied']);
    expect(await write([uk(html)])).toEqual(['variants.0.fields.body.0.format access_denied']);
    expect(await write([uk({ related: [hidden.id] })])).toEqual([
      'variants.0.fields.related.0.target_id missing_reference',
    ]);
    const parts = [{ entity: { type: 'text', field_text: 'Part' } }];
    expect(await write([uk({ ...html, parts })], editor('use text format basic_html'))).toEqual([]);
    expect(await at('/products/p', 'contexts: { market: "uk" }')).toMatchObject({
      body: { processed: '<p>Hi</p>' },
      parts: [{ fields: { field_text: 'Part' } }],
    });
  });

  it('lets an editor send back a protected override, but not drop it or widen its audience', async () => {
    const { write, produce, node } = await guarded({ variants: [uk({ badge: 'Best' })] });
    const [stored] = await produce('entity_variants', { entity: node }, editor());
    expect(await write([])).toEqual(['variants access_denied']);
    expect(await write([{ ...stored, contexts: { market: 'us' } }])).toEqual(['variants access_denied']);
    expect(await write([{ ...stored, fields: { ...stored.fields, price: 3 } }])).toEqual([]);
  });

  it('shows the override of a hidden field only to those who may view the field', async () => {
    const { at, read, produce, node } = await guarded({ variants: [uk({ cost: 7 })] });
    expect(await at('/products/p', 'contexts: { market: "uk" }', holding('see costs'))).toHaveProperty(
      'cost',
      7,
    );
    expect(await at('/products/p', 'contexts: { market: "uk" }')).not.toHaveProperty('cost');
    expect(await read(node, 'variants', editor())).toBeNull();
    expect(await produce('entity_variants', { entity: node }, editor())).toEqual([uk({})]);
    expect(await produce('entity_variants', { entity: node })).toBeNull();
  });
});
