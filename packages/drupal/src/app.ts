import { type App, ConfigurationError, createApp, type Logger } from 'drupelet';
import { content } from 'drupelet/content';
import { routing } from 'drupelet/routing';
import { seo } from 'drupelet/seo';
import { PLACEHOLDER_URL } from './contrib/seo.js';

const silent: Logger = { info() {}, warn() {}, error() {} };

/** Runs an app that has a site's entity types and tokens, and none of its own code. */
export async function withApp<T>(
  database: string,
  model: string | undefined,
  use: (app: App) => T | Promise<T>,
): Promise<T> {
  // Started, seo() would announce to the site's servers that the meta tag defaults have changed to these.
  const modules = [
    content({ database, model }),
    routing(),
    { ...seo({ baseUrl: PLACEHOLDER_URL }), start() {} },
  ];
  const app = await createApp({ logger: silent, modules }).catch((error: unknown) => {
    throw error instanceof ConfigurationError ? withoutStagingPaths(error) : error;
  });
  try {
    return await use(app);
  } finally {
    await app.close();
  }
}

/** A staged model is gone by the time anyone reads the message. */
function withoutStagingPaths({ problems }: ConfigurationError): ConfigurationError {
  const staged = /^.*\.drupelet[/\\]staging[/\\](model\.yaml)(:\d+)?/;
  return new ConfigurationError(
    problems.map((problem) => problem.replace(staged, "$1, with Drupal's changes")),
  );
}
