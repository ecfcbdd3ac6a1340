import { didYouMean, inject } from 'drupelet';
import { Model } from 'drupelet/content';
import { RoutingSettings } from '../settings.js';
import { Channel } from './channel.js';
import { checkEach } from './check-each.js';

/** The site's channels. Constructing it checks them. */
export class Channels {
  readonly #byName: ReadonlyMap<string, Channel>;

  constructor(@inject(Model) model: Model, @inject(RoutingSettings) { value, locate }: RoutingSettings) {
    this.#byName = new Map(
      checkEach(Object.entries(value.channels), ([name, settings]) => [
        name,
        new Channel(name, settings, model, (...path) => locate(['channels', name, ...path])),
      ]),
    );
  }

  /** By default, the first. */
  find(name: string | undefined): Channel | undefined {
    return name === undefined ? [...this.#byName.values()][0] : this.#byName.get(name);
  }

  suggest(name: string): string {
    return didYouMean(name, this.#byName.keys());
  }
}
