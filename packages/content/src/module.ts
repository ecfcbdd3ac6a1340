import { type App, ConfigurationError, defineModule, Logger, type Module, unknownKeys } from 'drupelet';
import { ChangeLog } from './changes/change-log.js';
import { ChangeConsumer, Consumption } from './changes/consumer.js';
import { Entities } from './entities/entities.js';
import { Model } from './model/model.js';
import { type ContentOptions, OPTION_NAMES } from './options.js';
import { producers } from './producers/index.js';
import { inputTypes } from './producers/inputs.js';
import { bindServices } from './services.js';
import { Database } from './storage/database.js';

/**
 * Entities in a SQL database, with their producers, access rules, users and files.
 *
 * @example
 * content({ database: 'sqlite:site.sqlite', model: 'model.yaml', files: 'files' });
 */
export function content(options: ContentOptions): Module {
  const consumptions = new WeakMap<App, Consumption[]>();
  return defineModule({
    id: 'content',
    producers,
    inputTypes,
    services(container) {
      bindServices(container, options);
      const problems = unknownKeys(options, OPTION_NAMES, 'content()');
      if (problems.length > 0) throw new ConfigurationError(problems);
    },
    cacheVersion: (app) => JSON.stringify([options.baseUrl, app.get(Model).settings]),

    async start(app) {
      const log = app.get(ChangeLog);
      await app.get(Database).open();
      await log.start(options.keepChangesDays ?? 7);
      const running = app
        .getAll(ChangeConsumer)
        .map((consumer) => new Consumption(consumer, log, app.get(Entities), app.get(Logger)));
      consumptions.set(app, running);
      for (const consumption of running) await consumption.start();
    },

    async stop(app) {
      await Promise.all(consumptions.get(app)?.map((consumption) => consumption.stop()) ?? []);
      await app.get(ChangeLog).stop();
      await app.get(Database).close();
    },
  });
}
