// This adds the module's producers to the interface of `drupelet`.
import './producers/index.js';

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
