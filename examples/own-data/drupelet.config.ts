import { type AppOptions, defineModule, defineProducer, defineSchema } from 'drupelet';
import { Garden } from './garden.js';

const plantList = defineProducer({
  id: 'plant_list',
  services: { garden: Garden },
  resolve: (_inputs, _field, { garden }) => garden.plants(),
});

const bedLoad = defineProducer({
  id: 'bed_load',
  consumes: { id: { type: 'integer' } },
  services: { garden: Garden },
  batch: (calls, _field, { garden }) => garden.beds(calls.map(({ id }) => id)),
});

const schema = defineSchema({
  id: 'garden',
  registerResolvers(registry, builder) {
    registry.addFieldResolver('Query', 'plants', builder.produce(plantList));
    registry.addFieldResolver('Plant', 'bed', builder.produce(bedLoad).map('id', builder.fromPath('bedId')));
  },
});

const garden = defineModule({
  id: 'garden',
  dir: import.meta.dirname,
  services: (container) => container.bind(Garden).toSelf(),
  producers: [plantList, bedLoad],
  schemas: [schema],
});

export default {
  modules: [garden],
  servers: { main: { schema: 'garden', explorer: { query: '{ plants { name bed { name } } }' } } },
} satisfies AppOptions;
