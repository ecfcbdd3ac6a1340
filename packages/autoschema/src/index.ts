export { autoschema } from './module.js';
export { type ConstraintViolation, EntityCrudOutput } from './plugins/crud-output.js';
export {
  defineField,
  defineInputType,
  defineMutation,
  type FieldDescription,
  FieldPlugin,
  type InputTypeDefinition,
  type MutationDescription,
  MutationPlugin,
} from './plugins/definition.js';
export { CreateEntityBase, DeleteEntityBase, UpdateEntityBase } from './plugins/entity-mutations.js';
export { definePlugins, type PluginsOptions } from './plugins/module.js';
export { scaffold, type ScaffoldReport } from './scaffold/scaffold.js';
export type { AutoschemaOptions } from './settings.js';
