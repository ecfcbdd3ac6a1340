// This adds the setting `gatsby` to the interface of `drupelet`.
import './settings.js';

export { type BuildStatus, GatsbyBuilds } from './builds/builds.js';
export { gatsby, type GatsbyOptions } from './module.js';
export type { GatsbySettings } from './settings.js';
