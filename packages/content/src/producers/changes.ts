import { App, defineProducer, type Field } from 'drupelet';
import { Access } from '../access/access.js';
import type { EntityChange } from '../changes/change.js';
import { ChangeLog } from '../changes/change-log.js';
import { Entities } from '../entities/entities.js';
import { bundles } from './inputs.js';

export const entityChanges = defineProducer({
  id: 'entity_changes',
  description:
    'A subscription source: each change that the user may see. What they can no longer view is reported as deleted.',
  consumes: { type: { type: 'string', required: false }, bundles, id: { type: 'string', required: false } },
  produces: 'stream of { operation, entityType, bundle, id, uuid, entity }',
  services: { log: ChangeLog, entities: Entities, access: Access, app: App },
  async resolve(
    { type, bundles, id },
    { account, language, origin, signal },
    { log, entities, access, app },
  ) {
    const isWanted = (change: EntityChange): boolean =>
      change.operation !== 'draft' &&
      (type ?? change.entityType) === change.entityType &&
      (id ?? String(change.id)) === String(change.id) &&
      (bundles?.includes(change.bundle) ?? true);

    const eventFor = async (change: EntityChange, field: Field): Promise<object | undefined> => {
      const { entityType, bundle, id, uuid, operation, before } = change;
      const entity =
        operation === 'delete' ? undefined : (await entities.load(entityType, id))?.inLanguage(language);
      if (entity && (await access.allows(entity, 'view', field)))
        return { operation, entityType, bundle, id, uuid, entity };
      const served = before.find((state) => state.language === language) ?? before[0];
      return served && access.allowedBefore(change, served, field)
        ? { operation: 'delete', entityType, bundle, id, uuid, entity: null }
        : undefined;
    };

    const start = await log.head();
    return (async function* () {
      for await (const { entity: change } of log.follow(start, signal)) {
        const event =
          change &&
          isWanted(change) &&
          (await eventFor(change, app.createField({ account, language, origin })));
        if (event) yield event;
      }
    })();
  },
});
