import type { ProducersOf } from 'drupelet';
import { chainProducers } from './chains.js';
import { entityProducers } from './entities.js';
import { imageProps } from './images.js';
import { routingProducers } from './routing.js';

export const producers = [...chainProducers, ...entityProducers, ...routingProducers, imageProps] as const;

declare module 'drupelet' {
  interface Producers extends ProducersOf<typeof producers> {}
}
