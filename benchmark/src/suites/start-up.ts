import { createApp } from 'drupelet';
import { autoschema } from 'drupelet/autoschema';
import { content, type FieldSettings, type ModelSettings } from 'drupelet/content';
import { routing } from 'drupelet/routing';
import { percent, printTable, times, verdict } from '../harness/report.js';
import { ratioOf, takeTurns } from '../harness/turns.js';

const MOST_GROWTH = 12;
const FIELDS = 30;
const KINDS: readonly FieldSettings[] = [
  { type: 'string' },
  { type: 'text_with_summary' },
  { type: 'integer', cardinality: -1 },
  { type: 'entity_reference', target: 'taxonomy_term', cardinality: -1 },
  { type: 'image' },
  { type: 'boolean' },
  { type: 'link' },
  { type: 'datetime' },
  { type: 'text_long' },
  { type: 'entity_reference', target: 'node' },
];

export async function run(): Promise<void> {
  const sizes = [20, 200].map((bundles) => ({ name: String(bundles), model: modelOf(bundles) }));
  for (const { model } of sizes) await startUp(model);
  const { 20: small, 200: large } = await takeTurns(sizes, 9, ({ model }) => startUp(model));
  const growth = ratioOf(large!, small!);
  printTable(`Starting the derived schema, with ${FIELDS} fields in each bundle`, [
    ['20 bundles', '200 bundles', 'Spread', 'Growth', 'Target'],
    [
      ...[small!, large!].map(({ median }) => `${Math.round(median)} ms`),
      percent(Math.max(small!.spread, large!.spread)),
      times(growth),
      verdict(`at most ${MOST_GROWTH} ×`, growth <= MOST_GROWTH),
    ],
  ]);
}

/** Each bundle has fields of its own, except that all share their references to nodes. */
function modelOf(count: number): ModelSettings {
  const fieldsOf = (bundle: number): Record<string, FieldSettings> =>
    Object.fromEntries(
      Array.from({ length: FIELDS }, (_, at) => {
        const kind = KINDS[at % KINDS.length]!;
        return [kind.target === 'node' ? `field_related_${at}` : `field_b${bundle}_f${at}`, kind];
      }),
    );
  const bundles = Array.from(
    { length: count },
    (_, at) => [`bundle_${at}`, { fields: fieldsOf(at) }] as const,
  );
  return {
    entityTypes: { node: { bundles: Object.fromEntries(bundles) }, taxonomy_term: { bundles: { tags: {} } } },
  };
}

/** The milliseconds from `createApp` to the first answer. */
async function startUp(model: ModelSettings): Promise<number> {
  const start = performance.now();
  const app = await createApp({
    modules: [content({ database: 'sqlite::memory:', model }), routing(), autoschema()],
    servers: { auto: { schema: 'auto', caching: true } },
  });
  const { errors } = await app.server().execute({ query: '{ nodeQuery { count } }' });
  const elapsed = performance.now() - start;
  await app.close();
  if (errors) throw errors[0]!;
  return elapsed;
}
