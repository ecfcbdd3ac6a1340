import { type Field, inject } from 'drupelet';
import { LinkUris } from '../paths/link-uris.js';
import { Router } from '../paths/router.js';

/** Turns the URI of a link field into something that a browser can follow. */
export class Links {
  constructor(
    @inject(LinkUris) private readonly uris: LinkUris,
    @inject(Router) private readonly router: Router,
  ) {}

  /** Null for a link that leads nowhere, or to a page that the user may not view. */
  async urlOf(uri: string, language: string, field: Field): Promise<string | null> {
    const url = await this.uris.urlOf(uri, language, field);
    return (url && (await this.router.generate(url, field))) || null;
  }
}
