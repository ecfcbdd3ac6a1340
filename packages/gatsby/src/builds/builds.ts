import { ConfigurationError } from 'drupelet';
import { hookVariable } from '../settings.js';
import { allOrFail, type Sources } from '../sources.js';
import { requestBuild } from './notify.js';
import { deployedBuildId, hostOf } from './requests.js';

export interface BuildStatus {
  readonly server: string;
  /** The id that a build would have now; -1 if there is nothing to build from. */
  readonly buildId: number;
  /** That of the site at `buildUrl`; null without one, or if it does not tell. */
  readonly deployedBuildId: number | null;
  readonly buildOnSave: boolean;
  /** The hosts of the build webhooks. The rest of their URLs is secret. */
  readonly webhooks: readonly string[];
}

/**
 * Builds on demand. `server` is by default the first that has the extension.
 *
 * @example
 * const { triggered } = await app.get(GatsbyBuilds).trigger('main');
 */
export class GatsbyBuilds {
  readonly #sources: Sources;

  /** @internal */
  constructor(sources: Sources) {
    this.#sources = sources;
  }

  async status(server?: string): Promise<BuildStatus> {
    const { server: name, settings, tracker } = this.#sources.get(server);
    const [{ buildId }, deployed] = await Promise.all([tracker.catchUp(), deployedBuildId(settings)]);
    const { buildOnSave = true, buildWebhook } = settings;
    return {
      server: name,
      buildId,
      deployedBuildId: deployed,
      buildOnSave,
      webhooks: buildWebhook.map(hostOf),
    };
  }

  /**
   * Calls the build webhooks, unless the deployed site is up to date and `force` is not set.
   *
   * @throws if there is no webhook, or one fails. The others are still called.
   */
  async trigger(
    server?: string,
    { force = false } = {},
  ): Promise<BuildStatus & { readonly triggered: boolean }> {
    const source = this.#sources.get(server);
    const { buildWebhook } = source.settings;
    if (buildWebhook.length === 0) {
      throw new ConfigurationError(
        `Server "${source.server}" has no build webhook. Set "gatsby.buildWebhook" or ${hookVariable(source.server)}.`,
      );
    }
    const status = await this.status(server);
    const triggered = force || status.buildId !== status.deployedBuildId;
    if (triggered) await allOrFail(buildWebhook.map((url) => requestBuild(source, url, status.buildId)));
    return { ...status, triggered };
  }
}
