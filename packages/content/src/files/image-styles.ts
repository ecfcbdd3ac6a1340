import { createHash, randomUUID } from 'node:crypto';
import { mkdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { type Field, optionalPeer } from 'drupelet';
import { LRUCache } from 'lru-cache';
import type sharp from 'sharp';
import type { Model } from '../model/model.js';
import type { ImageEffect } from '../model/settings.js';
import { applyEffect, type Size, sizeAfter } from './effects.js';
import { type Files, locate } from './files.js';

const RASTER = /\.(png|jpe?g|gif|webp|avif|tiff?)$/i;

export async function loadSharp(): Promise<typeof sharp> {
  return (await optionalPeer('sharp', 'Images', () => import('sharp'))).default;
}

/** The size of an image as it is shown; undefined if it is none. */
export async function measure(source: string | Buffer): Promise<Size | undefined> {
  const read = await loadSharp();
  try {
    const { autoOrient, format } = await read(source).metadata();
    return format === 'svg' ? undefined : autoOrient;
  } catch {
    return undefined;
  }
}

/** The model's image styles. A derivative is rendered when it is first requested, and kept beside the files. */
export class ImageStyles {
  readonly #sizes = new LRUCache<string, Size>({ max: 20_000 });
  readonly #rendering = new Map<string, Promise<string | undefined>>();

  /** @internal */
  constructor(
    private readonly model: Model,
    private readonly files: Files,
  ) {}

  /** Null if there is no such style, or the file is no image. */
  async describe(uri: string, style: string, field: Field): Promise<({ url: string } & Size) | null> {
    const effects = this.#effectsOf(style);
    const source = effects && (await this.#source(uri));
    if (!source) return null;
    const { scheme, path } = locate(uri)!;
    const url = this.files.url(
      `${scheme}://styles/${style}/${scheme}/${path}${this.suffixOf(style)}`,
      field,
    )!;
    // The token changes with the style and the file, so browsers can keep the image for long.
    return {
      url: `${url}?itok=${versionOf(effects, source.stamp)}`,
      ...effects.reduce(sizeAfter, source.size),
    };
  }

  /** @internal What a style that converts images adds to their names. */
  suffixOf(style: string): string {
    const extension = this.#effectsOf(style)?.findLast((effect) => effect.extension)?.extension;
    return extension ? `.${extension}` : '';
  }

  /** @internal The path of a derivative, which is rendered unless it is there; undefined as for `describe`. */
  async render(uri: string, style: string): Promise<string | undefined> {
    const effects = this.#effectsOf(style);
    const source = effects && (await this.#source(uri));
    if (!source) return undefined;
    const { scheme, path } = locate(uri)!;
    const target = this.files.pathOf(
      `${scheme}://styles/${style}/${versionOf(effects, source.stamp)}/${path}${this.suffixOf(style)}`,
    )!;
    if (await stat(target).catch(() => false)) return target;
    if (!this.#rendering.has(target)) {
      this.#rendering.set(
        target,
        write(source.path, source.size, effects, target).finally(() => this.#rendering.delete(target)),
      );
    }
    return this.#rendering.get(target);
  }

  #effectsOf(style: string): readonly ImageEffect[] | undefined {
    const styles = this.model.settings.imageStyles ?? {};
    return Object.hasOwn(styles, style) ? styles[style]!.effects : undefined;
  }

  async #source(uri: string): Promise<{ path: string; stamp: string; size: Size } | undefined> {
    const path = RASTER.test(uri) ? this.files.pathOf(uri) : undefined;
    const facts = path && (await stat(path).catch(() => undefined));
    if (!facts) return undefined;
    const stamp = `${facts.size}:${facts.mtimeMs}`;
    const size = this.#sizes.get(`${stamp}:${path}`) ?? (await measure(path));
    this.#sizes.set(`${stamp}:${path}`, size);
    return size && { path, stamp, size };
  }
}

function versionOf(effects: readonly ImageEffect[], stamp: string): string {
  return createHash('sha1')
    .update(JSON.stringify([effects, stamp]))
    .digest('hex')
    .slice(0, 8);
}

async function write(
  source: string,
  size: Size,
  effects: readonly ImageEffect[],
  target: string,
): Promise<string> {
  const read = await loadSharp();
  let image = read(source, { autoOrient: true });
  // One pipeline applies its operations in an order of its own, so each effect gets one to itself.
  for (const effect of effects) {
    const { data, info } = await applyEffect(image, size, effect).raw().toBuffer({ resolveWithObject: true });
    image = read(data, { raw: { width: info.width, height: info.height, channels: info.channels } });
    size = info;
  }
  const partial = `${target}.${randomUUID()}${extname(target)}`;
  await mkdir(dirname(target), { recursive: true });
  try {
    await image.toFile(partial);
    await rename(partial, target);
    return target;
  } finally {
    await rm(partial, { force: true });
  }
}
