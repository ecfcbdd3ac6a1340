export { bundleTypes, type BundleTypesOptions } from './bundle-types.js';
export { importDrupal } from './import.js';
export type { ImportOptions, ImportProgress } from './options.js';
export type { ImportReport } from './report.js';
export { watchDrupal, type WatchOptions } from './watch.js';
