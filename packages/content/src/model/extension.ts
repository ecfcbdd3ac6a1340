import { Hook } from 'drupelet';
import type { EntityTypeSettings, FieldSettings } from './settings.js';

/** What a module knows of an entity type when it decides whether to add a field to it. */
export interface TypeOutline {
  readonly id: string;
  /** Whether its entities have a canonical path. */
  readonly hasPages: boolean;
}

/** Adds entity types or stored base fields to every site that has the module. The site's model may change them. */
export abstract class ModelExtension extends Hook {
  readonly entityTypes?: Readonly<Record<string, EntityTypeSettings>>;
  baseFields?(type: TypeOutline): Readonly<Record<string, FieldSettings>> | undefined;
}
