import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type Field, type Logger, Response } from 'drupelet';
import type { Entities } from '../entities/entities.js';
import type { Entity } from '../entities/entity.js';
import { formatDate } from '../text/dates.js';
import { alternatives, formatSize, LONGEST_NAME, parseSize, safeName } from './file-names.js';
import type { Files } from './files.js';
import { loadSharp, measure } from './image-styles.js';
import { mimeTypeOf } from './send-file.js';

/** The settings of a Drupal file field. */
export interface UploadSettings {
  readonly uri_scheme: 'public' | 'private';
  /** May hold `[date:custom:FORMAT]` and `[current-user:uid]`. */
  readonly file_directory: string;
  readonly max_filesize?: number | string;
  /** Separated by spaces. By default, any. */
  readonly file_extensions?: string;
  /** `WxH`. A larger image is scaled down. */
  readonly max_resolution?: string;
  readonly min_resolution?: string;
}

export class FileUploadResponse extends Response {
  readonly #files: readonly Entity[];

  /** @internal */
  constructor(files: readonly Entity[] = []) {
    super();
    this.#files = files;
  }

  getFileEntity(): Entity | null {
    return this.#files[0] ?? null;
  }

  getFileEntities(): readonly Entity[] {
    return this.#files;
  }
}

interface Accepted {
  readonly name: string;
  readonly bytes: Buffer;
}

/** Saves uploads as temporary files of the current user. Who may upload is for your mutation to decide. */
export class FileUpload {
  readonly #entities: Entities;
  readonly #files: Files;
  readonly #logger: Logger;

  /** @internal */
  constructor(entities: Entities, files: Files, logger: Logger) {
    this.#entities = entities;
    this.#files = files;
    this.#logger = logger;
  }

  async saveFileUpload(
    file: unknown,
    settings: UploadSettings,
    field?: Pick<Field, 'account'>,
  ): Promise<FileUploadResponse> {
    const response = await this.saveMultipleFileUploads([file], settings, field);
    return file instanceof Blob ? response : response.addViolation('No file was uploaded.');
  }

  /** Skips what is no file. If one fails, none is kept. */
  async saveMultipleFileUploads(
    files: readonly unknown[],
    settings: UploadSettings,
    field?: Pick<Field, 'account'>,
  ): Promise<FileUploadResponse> {
    const owner = Number(field?.account.id ?? 0) || 0;
    const folder = this.#folderFor(settings, owner);
    const accepted: Accepted[] = [];
    for (const file of files.filter((given) => given instanceof Blob)) {
      const outcome = await accept(file, settings);
      if (Array.isArray(outcome)) return new FileUploadResponse().addViolations(outcome);
      accepted.push(outcome);
    }

    const written: string[] = [];
    try {
      for (const file of accepted) written.push(await this.#write(folder, file));
      return new FileUploadResponse(await this.#register(written, accepted, owner));
    } catch (error) {
      await Promise.all(written.map((uri) => rm(this.#files.pathOf(uri)!, { force: true })));
      this.#logger.error({ cause: (error as Error).message }, 'An upload could not be saved');
      const { name } = accepted[written.length] ?? accepted[0]!;
      return new FileUploadResponse().addViolation(`Unknown error while uploading the file "${name}".`);
    }
  }

  #folderFor({ uri_scheme: scheme, file_directory: pattern }: UploadSettings, owner: number): string {
    if (!scheme || pattern === undefined) throw new Error('uri_scheme or file_directory missing in settings');
    const directory = pattern.replace(/\[([\w-]+:[^\]]+)\]/g, (token, name: string) => {
      if (name === 'current-user:uid') return String(owner);
      if (name.startsWith('date:custom:'))
        return formatDate(Math.floor(Date.now() / 1000), name.slice('date:custom:'.length));
      throw new Error(
        `file_directory has the unknown token ${token}. It takes [date:custom:FORMAT] and [current-user:uid].`,
      );
    });
    const folder = `${scheme}://${directory
      .split('/')
      .filter(Boolean)
      .map((part) => `${part}/`)
      .join('')}`;
    if (this.#files.pathOf(`${folder}file`)) return folder;
    throw new Error(
      `Uploads cannot go to ${folder}: it must lie inside the folder that content({ files }) names.`,
    );
  }

  /** Creating the file is what claims its name, so two uploads cannot take the same. */
  async #write(folder: string, { name, bytes }: Accepted): Promise<string> {
    const names = alternatives(name);
    for (;;) {
      const uri = folder + (names.next().value as string);
      const path = this.#files.pathOf(uri)!;
      await mkdir(dirname(path), { recursive: true });
      // An entity may have outlived its file, and would lend its access to a new one.
      if ((await this.#entities.findBy('file', 'uri', [uri]))[0]!.length > 0) continue;
      try {
        await writeFile(path, bytes, { flag: 'wx', flush: true });
        return uri;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'EEXIST') continue;
        await rm(path, { force: true });
        throw error;
      }
    }
  }

  #register(uris: readonly string[], files: readonly Accepted[], owner: number): Promise<Entity[]> {
    return this.#entities.transaction(async (transaction) => {
      const uid = (await transaction.load('user', owner))?.id ?? 0;
      const entities = [];
      for (const [at, uri] of uris.entries()) {
        const filename = uri.slice(uri.lastIndexOf('/') + 1);
        const filemime = mimeTypeOf(filename).split(';')[0];
        entities.push(
          await transaction.create('file', {
            filename,
            uri,
            filemime,
            filesize: files[at]!.bytes.length,
            status: false,
            uid,
          }),
        );
      }
      return entities;
    });
  }
}

/** The file as it is to be saved, or what is wrong with it. */
async function accept(file: Blob, settings: UploadSettings): Promise<Accepted | string[]> {
  const given = (file as Partial<File>).name ?? 'file';
  const name = safeName(given);
  const problems = [];
  const most = settings.max_filesize ? parseSize(settings.max_filesize) : Infinity;
  if (file.size > most)
    problems.push(
      `The file is ${formatSize(file.size)} exceeding the maximum file size of ${formatSize(most)}.`,
    );
  if (Buffer.byteLength(name) > LONGEST_NAME) {
    problems.push(
      `The file's name exceeds the ${LONGEST_NAME} characters limit. Rename the file and try again.`,
    );
  }
  const extensions =
    settings.file_extensions
      ?.toLowerCase()
      .split(/[\s,]+/)
      .map((extension) => extension.replace(/^\*?\./, ''))
      .filter(Boolean) ?? [];
  const isAllowed = (candidate: string): boolean =>
    extensions.some((extension) => candidate.toLowerCase().endsWith(`.${extension}`));
  if (extensions.length > 0 && !(isAllowed(given) && isAllowed(name))) {
    problems.push(`Only files with the following extensions are allowed: ${settings.file_extensions}.`);
  }
  if (problems.length > 0) return problems;

  const bytes = await file.arrayBuffer().then(
    (buffer) => Buffer.from(buffer),
    () => undefined,
  );
  if (!bytes) return [`The file "${name}" could not be saved because the upload did not complete.`];
  const fitted = await fitImage(bytes, settings);
  return typeof fitted === 'string' ? [fitted] : { name, bytes: fitted };
}

/** A side of 0 sets no bound, as in Drupal. */
function parseResolution(
  resolution: string | undefined,
): { width: number | undefined; height: number | undefined } | undefined {
  if (!resolution) return undefined;
  const [, width, height] = /^\s*(\d+)\s*[x×]\s*(\d+)\s*$/i.exec(resolution)?.map(Number) ?? [];
  if (width === undefined) throw new Error(`The resolution "${resolution}" is not a size such as "800x600".`);
  return width || height ? { width: width || undefined, height: height || undefined } : undefined;
}

async function fitImage(bytes: Buffer, settings: UploadSettings): Promise<Buffer | string> {
  const [least, most] = [settings.min_resolution, settings.max_resolution].map(parseResolution);
  if (!least && !most) return bytes;
  let size = await measure(bytes);
  if (size && most && (size.width > (most.width ?? Infinity) || size.height > (most.height ?? Infinity))) {
    const image = (await loadSharp())(bytes, { autoOrient: true }).resize({ ...most, fit: 'inside' });
    const scaled = await image.toBuffer({ resolveWithObject: true }).catch(() => undefined);
    [bytes, size] = [scaled?.data ?? bytes, scaled?.info];
  }
  if (!size) return 'The image file is invalid or the image type is not allowed.';
  const { width = 0, height = 0 } = least ?? {};
  if (size.width >= width && size.height >= height) return bytes;
  return `The image is too small. The minimum dimensions are ${width}x${height} pixels and the image size is ${size.width}x${size.height} pixels.`;
}
