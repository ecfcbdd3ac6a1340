import { Entities, Model, type ModelSettings } from 'drupelet/content';
import { withApp } from './app.js';
import { mirrorContent } from './content/mirror.js';
import { currentOf } from './content/paths.js';
import { modelOf } from './model/model.js';
import type { ImportOptions } from './options.js';
import { destinationOf } from './output/database.js';
import { FileSync } from './output/files.js';
import { SiteFolder } from './output/folder.js';
import { GeneratedFiles } from './output/generated.js';
import { writeModuleSettings } from './output/settings.js';
import { CONFIG_FILE, configFile, MODULE, schemaFile } from './output/starter.js';
import { text } from './php/values.js';
import { type ImportReport, Notes } from './report.js';
import { readSite, type Site } from './site/site.js';
import { Source } from './source/source.js';

const MODEL_FILE = 'model.yaml';

/**
 * Makes a Drupelet site of a Drupal 9, 10 or 11 site, or brings one up to date. If it fails, the site is as it was.
 *
 * @example
 * const report = await importDrupal({ source: 'sqlite:drupal.sqlite', files: 'sites/default/files', out: 'site' });
 */
export async function importDrupal(options: ImportOptions): Promise<ImportReport> {
  const source = await Source.open(options.source, options.prefix);
  try {
    const site = await readSite(source, options.configDir, new Notes());
    const folder = await SiteFolder.open(options.out);
    try {
      return await importInto(folder, site, options);
    } finally {
      folder.close();
    }
  } finally {
    await source.close();
  }
}

async function importInto(folder: SiteFolder, site: Site, options: ImportOptions): Promise<ImportReport> {
  const { notes } = site;
  const database = destinationOf(folder, options);
  const generated = new GeneratedFiles(folder, notes);
  const files = new FileSync(folder, options, notes);
  const stock = await withApp('sqlite::memory:', undefined, (app) => app.get(Model));
  generated.writeSettings(
    MODEL_FILE,
    await modelOf(site, stock, generated.earlier<ModelSettings>(MODEL_FILE)),
  );

  return withApp(database.url, folder.upcoming(MODEL_FILE), async (app) => {
    const model = app.get(Model);
    await writeModuleSettings(site, app, folder, generated, options);
    generated.writeText('site.mjs', MODULE);
    generated.writeText('graphql/site.graphqls', schemaFile(model));
    await files.stage();

    const entities = await app.get(Entities).transaction(async (transaction) => {
      let example: string | undefined;
      const reports = await mirrorContent(site, model, transaction, options, (type, drafts) => {
        if (type === 'file')
          for (const draft of drafts) files.check(text(currentOf(draft).values.uri?.[0]!.value) ?? '');
        if (type === 'node')
          example ??= text(drafts.find((draft) => currentOf(draft).values.status?.[0]!.value)?.id);
      });
      const isRenewed = generated.writeText(CONFIG_FILE, configFile(database.written, example ?? '1'));
      if (!isRenewed && database.isNew)
        notes.warn(
          `You have edited ${CONFIG_FILE}, so set its database yourself: the content went to ${database.written}.`,
        );
      return reports;
    });
    folder.commit();
    return { entities, files: files.counts, written: generated.written, ...notes.toReport(model) };
  });
}
