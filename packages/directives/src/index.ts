// These two add the module's producers and settings to the interfaces of `drupelet`.
import './producers/index.js';
import './schema.js';

export { printDirectives } from './catalog.js';
export {
  defineDirective,
  Directive,
  type DirectiveArguments,
  type DirectiveDefinition,
  type DirectiveUse,
} from './definition.js';
export { directives, type DirectivesOptions } from './module.js';
export type { ViewSettings } from './views/settings.js';
