import { isDeepStrictEqual } from 'node:util';
import { inject } from 'drupelet';
import { Entities, type Entity, fold } from 'drupelet/content';
import { choose } from '../paths/lookups.js';
import { systemPathOf } from '../paths/router.js';
import { SystemPaths } from '../paths/system-paths.js';
import { RoutingSettings } from '../settings.js';
import { AliasRules } from './alias-rules.js';
import { Patterns } from './patterns.js';

export interface AliasChange {
  readonly path: string;
  readonly language: string;
  readonly from: string | undefined;
  readonly to: string;
}

export interface GenerateOptions {
  /** Reports what would change, and writes nothing. */
  readonly dryRun?: boolean;
  readonly onChange?: (change: AliasChange) => void;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Keeps the aliases of entities. Writes call it by themselves; `generate` is for patterns that are new. */
export class Aliases {
  readonly #entities: Entities;
  readonly #patterns: Patterns;
  readonly #rules: AliasRules;
  readonly #paths: SystemPaths;
  readonly #updates: boolean;
  /** Pages whose aliases are being made. Two that depend on each other would otherwise go on forever. */
  readonly #underWay = new Set<string>();

  /** @internal */
  constructor(
    @inject(Entities) entities: Entities,
    @inject(Patterns) patterns: Patterns,
    @inject(AliasRules) rules: AliasRules,
    @inject(SystemPaths) paths: SystemPaths,
    @inject(RoutingSettings) settings: RoutingSettings,
  ) {
    this.#entities = entities;
    this.#patterns = patterns;
    this.#rules = rules;
    this.#paths = paths;
    this.#updates = settings.value.aliases.update;
  }

  /** Applies the patterns to the whole site, a few dozen entities to a transaction. Explicit aliases stay. */
  async generate({ dryRun = false, onChange, onProgress }: GenerateOptions = {}): Promise<{
    entities: number;
    changed: number;
  }> {
    const types = this.#patterns.entityTypes;
    const total = (await Promise.all(types.map((type) => this.#entities.count({ type })))).reduce(
      (sum, count) => sum + count,
      0,
    );
    const planned = dryRun ? new Set<string>() : undefined;
    const counts = { entities: 0, changed: 0 };
    for (const type of types) {
      for await (const page of this.#entities.stream({ type })) {
        const work = async (): Promise<AliasChange[]> => {
          const changes = [];
          for (const entity of await this.#entities.loadMany(
            type,
            page.map(({ id }) => id),
          )) {
            for (const language of entity?.languages ?? [])
              changes.push(await this.#apply(entity!.inLanguage(language), 'all', planned));
          }
          return changes.filter((change) => change !== undefined);
        };
        const changes = await (dryRun ? work() : this.#entities.transaction(work));
        for (const change of changes) onChange?.(change);
        counts.changed += changes.length;
        counts.entities += page.length;
        onProgress?.(counts.entities, total);
      }
    }
    return counts;
  }

  /** @internal The translation's own alias entity. */
  async of(entity: Entity): Promise<Entity | undefined> {
    return choose(
      (await this.#entities.findBy('path_alias', 'path', [systemPathOf(entity)]))[0]!,
      entity.language,
    );
  }

  /** @internal Gives a translation an explicit alias, or none. */
  async set(entity: Entity, alias: string | undefined): Promise<void> {
    const current = await this.of(entity);
    if (alias !== undefined) await this.#store(entity, current, { alias, generated: false, depends_on: [] });
    else if (current) await this.#entities.delete('path_alias', current.id);
  }

  /** @internal Brings a translation's alias in line with its pattern. `force` also replaces an explicit one. */
  async refresh(entity: Entity, force = false): Promise<void> {
    await this.#apply(entity, force ? 'force' : this.#updates ? 'all' : 'missing');
  }

  /** @internal Refreshes the aliases whose patterns read something that has one of these tags. */
  async refreshDependents(tags: readonly string[]): Promise<void> {
    if (this.#patterns.entityTypes.length === 0 || !this.#updates) return;
    for (const alias of new Set((await this.#entities.findBy('path_alias', 'depends_on', tags)).flat())) {
      const route = this.#paths.match(alias.value<string>('path')!);
      const entity =
        route?.entityType &&
        (await this.#entities.load(route.entityType, route.id!, { language: alias.language }));
      if (entity) await this.refresh(entity);
    }
  }

  async #apply(
    entity: Entity,
    scope: 'missing' | 'all' | 'force',
    planned?: Set<string>,
  ): Promise<AliasChange | undefined> {
    const claimant = { path: systemPathOf(entity), language: entity.language };
    const key = `${claimant.language}:${claimant.path}`;
    const proposal = this.#underWay.has(key) ? undefined : await this.#patterns.propose(entity);
    if (!proposal) return undefined;
    const current = await this.of(entity);
    if (current && scope !== 'force' && (scope === 'missing' || !current.value('generated')))
      return undefined;
    const from = current?.value<string>('alias');
    const to = await this.#rules.unique(proposal.alias, claimant, from, planned);

    if (planned) {
      planned.add(`${claimant.language}:${fold(to)}`);
    } else {
      this.#underWay.add(key);
      await this.#store(entity, current, {
        alias: to,
        generated: true,
        depends_on: proposal.dependsOn,
      }).finally(() => this.#underWay.delete(key));
    }
    return from === to ? undefined : { ...claimant, from, to };
  }

  async #store(
    entity: Entity,
    current: Entity | undefined,
    values: { alias: string; generated: boolean; depends_on: readonly string[] },
  ): Promise<void> {
    const stored = current && {
      alias: current.value('alias'),
      generated: current.value('generated') ?? false,
      depends_on: current.get('depends_on').map(({ value }) => value),
    };
    if (isDeepStrictEqual(stored, values)) return;
    // A neutral alias serves the other translations too, so one translation gets its own beside it.
    if (current && (current.language === entity.language || entity.languages.length === 1))
      await this.#entities.update('path_alias', current.id, values);
    else
      await this.#entities.create(
        'path_alias',
        { ...values, path: systemPathOf(entity) },
        { language: entity.language },
      );
  }
}
