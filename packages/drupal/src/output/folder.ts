import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { ConfigurationError } from 'drupelet';

const OWN_FOLDER = '.drupelet';

/**
 * A site's folder during one import. Changes wait in a staging folder until `commit`, which only renames them.
 *
 * What earlier imports did is remembered in a small database. Its write lock keeps a second import out, and the
 * system releases it however the process ends.
 */
export class SiteFolder {
  readonly #staging: string;
  /** From each target to its staged file; to undefined if it is to be removed. */
  readonly #changes = new Map<string, string | undefined>();

  private constructor(
    readonly path: string,
    private readonly memory: Sqlite.Database,
  ) {
    this.#staging = join(path, OWN_FOLDER, 'staging');
    rmSync(this.#staging, { recursive: true, force: true });
    mkdirSync(this.#staging);
  }

  static async open(given: string): Promise<SiteFolder> {
    const path = resolve(given);
    const { default: Database } = await import('better-sqlite3');
    let memory: Sqlite.Database | undefined;
    try {
      mkdirSync(join(path, OWN_FOLDER), { recursive: true });
      memory = new Database(join(path, OWN_FOLDER, 'import.sqlite'), { timeout: 0 });
      memory.exec(
        'begin immediate; create table if not exists memory (name text primary key, data text not null)',
      );
      return new SiteFolder(path, memory);
    } catch (cause) {
      memory?.close();
      const { code, message } = cause as NodeJS.ErrnoException;
      const problem = code === 'SQLITE_BUSY' ? 'another import is writing to it' : message;
      throw new ConfigurationError(`Cannot import into ${path}: ${problem}.`, { cause });
    }
  }

  recall<T>(name: string): T | undefined {
    const data = this.memory
      .prepare<[string], string>('select data from memory where name = ?')
      .pluck()
      .get(name);
    return data === undefined ? undefined : (JSON.parse(data) as T);
  }

  remember(name: string, value: unknown): void {
    this.memory.prepare('replace into memory values (?, ?)').run(name, JSON.stringify(value));
  }

  read(name: string): Buffer | undefined {
    const file = join(this.path, name);
    return existsSync(file) ? readFileSync(file) : undefined;
  }

  /** Gives the place at which to put the file that `name` is to become. */
  stage(name: string): string {
    const staged = join(this.#staging, name);
    mkdirSync(dirname(staged), { recursive: true });
    this.#changes.set(name, staged);
    return staged;
  }

  write(name: string, content: string | Buffer): void {
    if (!this.read(name)?.equals(Buffer.from(content)))
      writeFileSync(this.stage(name), content, { flush: true });
  }

  remove(name: string): void {
    this.#changes.set(name, undefined);
  }

  isChanged(name: string): boolean {
    return this.#changes.has(name);
  }

  /** Where the file lies as it will be after the commit. */
  upcoming(name: string): string {
    return this.#changes.get(name) ?? join(this.path, name);
  }

  /** Renames in the order of staging. If it is cut short, the next import finds what it would write, and carries on. */
  commit(): void {
    for (const [name, staged] of this.#changes) if (!staged) rmSync(join(this.path, name), { force: true });
    for (const [name, staged] of this.#changes) {
      if (!staged) continue;
      const target = join(this.path, name);
      mkdirSync(dirname(target), { recursive: true });
      renameSync(staged, target);
    }
    this.memory.exec('commit');
  }

  /** Drops whatever was not committed. */
  close(): void {
    rmSync(this.#staging, { recursive: true, force: true });
    this.memory.close();
  }
}
