import type { ProducersOf } from 'drupelet';
import { layoutProducers } from '../layouts/producers.js';
import { entityChanges } from './changes.js';
import { definitionProducers } from './definitions.js';
import { imageProducers } from './images.js';
import { loadingProducers } from './loading.js';
import { mutationProducers } from './mutations.js';
import { propertyProducers } from './properties.js';
import { queryProducers } from './querying.js';
import { referenceProducers } from './references.js';
import { taxonomyProducers } from './taxonomy.js';
import { userProducers } from './users.js';

export const producers = [
  ...loadingProducers,
  ...propertyProducers,
  ...referenceProducers,
  ...queryProducers,
  ...taxonomyProducers,
  ...imageProducers,
  ...userProducers,
  ...definitionProducers,
  ...layoutProducers,
  ...mutationProducers,
  entityChanges,
] as const;

declare module 'drupelet' {
  interface Producers extends ProducersOf<typeof producers> {}
}
