import { type Field, inject } from 'drupelet';
import { Access, type Entity } from 'drupelet/content';
import { tidyPath } from '../paths/spelling.js';
import type { Shard } from './channel.js';
import { Documents } from './documents.js';

const LONGEST = 2048;

/** The value of a route's expression, if that is a path; else why it is none. */
export type Outcome =
  | { readonly path: string; readonly problem?: undefined }
  | { readonly path?: undefined; readonly problem: string };

/** Works out the paths of documents. Live answers and the route maps both come from here. */
export class DocumentPaths {
  constructor(
    @inject(Documents) private readonly documents: Documents,
    @inject(Access) private readonly access: Access,
  ) {}

  /** Undefined if the field's user may not view the translation that the shard's locale is served. */
  async of(entity: Entity, { expression, locale }: Shard, field: Field): Promise<Outcome | undefined> {
    const translation = entity.inLanguage(locale);
    if (!(await this.access.allows(translation, 'view', field))) return undefined;
    const reading = { field, locale, reads: expression.reads, targets: new Map<string, Entity>() };
    const value = await expression.evaluate(
      await this.documents.of(translation, reading),
      locale,
      ({ _ref }) => {
        const target = reading.targets.get(_ref);
        return target && this.documents.of(target, reading);
      },
    );
    return toOutcome(typeof value === 'number' ? String(value) : value);
  }
}

function toOutcome(value: unknown): Outcome {
  if (value === null || value === undefined) return { problem: 'gives null' };
  if (typeof value !== 'string') return { problem: 'gives something other than text' };
  if (value.trim() === '') return { problem: 'gives empty text' };
  if (value.length > LONGEST) return { problem: `gives more than ${LONGEST} characters` };
  // A browser would resolve dot segments, so an editor's slug could claim a path outside its route.
  if (/(^|\/)\.\.?(\/|$)|\p{Cc}/u.test(value) || !value.isWellFormed())
    return { problem: `gives ${JSON.stringify(value)}, which no URL can hold` };
  return { path: value };
}

/** The decoded path below the channel's base URL. */
export function fullPath({ basePath }: Shard, path: string): string {
  return tidyPath(`${basePath}/${path}`);
}
