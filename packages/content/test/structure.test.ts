import { describe, expect, it } from '@jest/globals';
import { b, call, labels, model, startSite } from '../../../test/support/site.js';

describe('taxonomy', () => {
  it('gives a tree depth first, and completes names with prefixes first', async () => {
    const { term, produce } = await startSite();
    const fruit = await term('fruit');
    await term('Apple pie', { weight: 1 });
    await term('pineapple', { parent: fruit });
    await term('Sour', { parent: await term('Apple', { parent: fruit, weight: 2 }) });
    await term('apple hidden', { status: false });
    await term('apple topic', { vid: 'topics' });
    const tree = async (inputs) => labels(await produce('taxonomy_load_tree', { vid: 'tags', ...inputs }));
    expect(await tree()).toEqual(['fruit', 'pineapple', 'Apple', 'Sour', 'Apple pie']);
    expect([
      await tree({ parent: fruit.id, max_depth: 1 }),
      await tree({ language: 'de' }),
      await tree({ vid: 'nope' }),
    ]).toEqual([['pineapple', 'Apple'], [], []]);

    const complete = (inputs) =>
      produce('term_field_autocomplete', {
        entity_type: 'node',
        bundle: 'article',
        field: 'field_tags',
        ...inputs,
      });
    expect(await complete({ match_string: 'APPLE' })).toEqual([2, 4, 3]);
    expect(await complete({ match_string: 'apple', prioritize_start_with: false, limit: 2 })).toEqual([3, 2]);
    expect([await complete({ match_string: '%' }), await complete({ field: 'title' })]).toEqual([[], null]);
  });
});

describe('definitions', () => {
  it('describe the fields of a bundle, with its form', async () => {
    const fields = {
      title: { type: 'string', label: 'Headline' },
      level: {
        type: 'list_string',
        label: 'Level',
        description: 'How hard',
        required: true,
        cardinality: 2,
        default: 'easy',
        allowedValues: ['easy'],
      },
    };
    const { value } = await startSite({
      model: {
        entityTypes: {
          node: { bundles: { recipe: { fields, form: { level: { weight: 4, settings: { rows: 2 } } } } } },
        },
      },
    });
    const plain = [
      'id',
      'label',
      'description',
      'type',
      'required',
      'multiple',
      'max_num_items',
      'reference',
      'status',
      'default_value',
    ];
    const of = (suffix, field_types = 'FIELD_CONFIG') =>
      value(
        b.compose(
          call('entity_definition', { entity_type: 'node', bundle: 'recipe', field_types }),
          call('entity_definition_fields', {
            entity_definition: b.fromParent(),
            bundle_context: b.fromContext('bundle'),
            field_types_context: b.fromContext('field_types'),
          }),
          b.map(
            call(`entity_definition_field_${suffix}`, {
              entity_definition_field: b.fromParent(),
              ...(!plain.includes(suffix) && {
                entity_form_display_context: b.fromContext('entity_form_display'),
              }),
            }),
          ),
        ),
      );
    const all = await Promise.all([...plain, 'hidden', 'weight'].map((suffix) => of(suffix)));
    expect(all.map(([, level]) => level)).toEqual([
      'level',
      'Level',
      'How hard',
      'list_string',
      true,
      true,
      2,
      false,
      true,
      'easy',
      false,
      4,
    ]);
    expect(all.map(([title]) => title ?? null)).toEqual([
      'title',
      'Headline',
      null,
      'string',
      true,
      false,
      1,
      false,
      false,
      null,
      true,
      0,
    ]);
    expect((await of('settings'))[1]).toEqual([
      { key: 'allowed_values', value: ['easy'] },
      { key: 'form_settings', value: { rows: 2 } },
    ]);
    expect(await of('id', 'BASE_FIELDS')).toEqual(expect.arrayContaining(['nid', 'uuid', 'status']));
    expect(
      await value(
        call('entity_definition_label', {
          entity_definition: call('entity_definition', { entity_type: 'node' }),
        }),
      ),
    ).toBe('Content');
    await expect(value(call('entity_definition', { entity_type: 'nod' }))).rejects.toThrow(
      'Did you mean "node"',
    );
  });
});

it("renders a view mode's fields, escaped, without what is hidden", async () => {
  const { article: settings } = model.entityTypes.node.bundles;
  const node = { bundles: { article: { ...settings, viewModes: { teaser: { fields: ['field_tags'] } } } } };
  const { article, term, produce } = await startSite({
    model: { ...model, entityTypes: { ...model.entityTypes, node } },
  });
  const entity = await article({
    title: '<b>',
    body: '<i>',
    field_secret: 'secret',
    field_tags: [await term('"x"'), await term('hidden', { status: false })],
  });
  expect(await produce('entity_rendered', { entity, mode: 'teaser' })).toBe(
    '<article class="node node--article" lang="en"><h2>&lt;b&gt;</h2><div class="field field--field_tags"><div>&quot;x&quot;</div></div></article>',
  );
  const full = await produce('entity_rendered', { entity });
  expect([full.includes('<p>&lt;i&gt;</p>'), full.includes('secret')]).toEqual([true, false]);
  expect(await produce('entity_rendered', { entity: await article({ status: false }) })).toBeNull();
});

it("gives an entity's own layout, else its chosen one, else its bundle's", async () => {
  const section = (...components) => ({
    layoutId: 'layout_twocol_section',
    components: components.map(([region, pluginId, weight, configuration]) => ({
      region,
      pluginId,
      weight,
      configuration,
    })),
  });
  const fields = {
    layout_builder__layout: { type: 'layout_section' },
    layout_selection: { type: 'entity_reference', target: 'layout', targetsConfig: true },
  };
  const layout = [
    section(['second', 'c'], ['first', 'field_block:node:page:title', 2], ['first', 'a', 1], ['gone', 'x']),
  ];
  const node = { bundles: { page: { fields, viewModes: { default: { layout } } }, bare: {} } };
  const { entities, produce, read } = await startSite({
    model: {
      ...model,
      layoutLibrary: { wide: [section(['first', 'library'])] },
      entityTypes: { ...model.entityTypes, node },
    },
  });
  const block = await entities.create('block_content', { info: 'Inline', reusable: false });
  const page = (values) => entities.create('node', { type: 'page', title: 'Page', ...values });
  const own = await page({
    layout_selection: 'wide',
    layout_builder__layout: [
      section(['first', 'inline_block:basic', 0, { block_revision_id: `${block.revisionId}` }]),
    ],
  });
  const layouts = await Promise.all(
    [await page(), await page({ layout_selection: 'wide' }), own].map((entity) =>
      produce('entity_layout', { entity }),
    ),
  );
  expect(
    layouts.map(({ overridden, sections }) => [
      overridden,
      sections[0].components.map(({ pluginId }) => pluginId),
    ]),
  ).toEqual([
    [false, ['a', 'field_block:node:page:title', 'c']],
    [false, ['library']],
    [true, ['inline_block:basic']],
  ]);
  expect(await produce('entity_layout', { entity: await page({ type: 'bare' }) })).toBeNull();
  expect(
    await produce('layout_component_field', { component: layouts[0].sections[0].components[1] }),
  ).toMatchObject({ name: 'title', items: [{ value: 'Page' }] });
  expect(
    await read(
      await produce('layout_component_block', { component: layouts[2].sections[0].components[0] }),
      'info.value',
    ),
  ).toBe('Inline');
  expect(await produce('entity_load', { type: 'block_content', id: block.id })).toBeNull();
  expect(await read(own, 'layout_builder__default_layout.0.section.components.0.pluginId')).toBe('library');
});
