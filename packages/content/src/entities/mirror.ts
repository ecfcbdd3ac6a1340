import { createHash } from 'node:crypto';
import { ConfigurationError } from 'drupelet';
import { changeOf } from '../changes/change.js';
import type { EntityType } from '../model/definitions.js';
import type { Session } from '../storage/database.js';
import { hasId } from '../storage/read.js';
import type { EntityId, EntityRecord, RevisionData } from '../storage/record.js';
import { setSecret } from '../storage/secrets.js';
import { CONTENT_TABLES, deleteRows, entityRow, insertIndex, revisionRow } from '../storage/write.js';
import type { Entity } from './entity.js';
import type { Kinds } from './kinds.js';
import type { Ledger } from './ledger.js';
import type { EntityReader } from './reader.js';

/** An entity of another system. Its values are stored as they are, so they must have their properties' types. */
export interface SourceEntity {
  readonly id: EntityId;
  readonly uuid: string;
  readonly bundle: string;
  readonly defaultRevision: number;
  /** At least the default one. A type without revisions has one, with any id. */
  readonly revisions: readonly (RevisionData & { readonly id: number })[];
  /** Hashes for its `password` fields, by name. */
  readonly passwords?: Readonly<Record<string, string>>;
}

export interface MirrorReport {
  created: number;
  updated: number;
  unchanged: number;
  deleted: number;
  /** Changed or deleted at the source, but left alone, because they were edited here. */
  readonly kept: EntityId[];
}

interface Known {
  readonly seq: number;
  readonly id: string;
  readonly source: string | null;
  readonly edited: number;
  readonly latest_revision: number;
}

/** Fewer new entities than this are quick to read under any query plan. */
const MANY = 1000;

/** Brings the entities of one type in line with a source, without touching what was written here. */
export class Mirror {
  readonly #report: MirrorReport = { created: 0, updated: 0, unchanged: 0, deleted: 0, kept: [] };
  readonly #seen = new Set<string>();
  #nextAnalysis = MANY;

  /** @internal */
  constructor(
    private readonly type: EntityType,
    private readonly kinds: Kinds,
    private readonly reader: EntityReader,
    private readonly session: Session,
    private readonly ledger: Ledger,
  ) {}

  /**
   * Takes the source's entities, a few hundred at a time.
   * @throws {ConfigurationError} if one has the id of an entity that was created here.
   */
  async put(entities: readonly SourceEntity[]): Promise<void> {
    const { type, session } = this;
    const rows = await this.#known()
      .where(
        hasId(
          session,
          type,
          entities.map(({ id }) => id),
        ),
      )
      .execute();
    const known = new Map(rows.map((row) => [row.id, row]));
    const changed = entities.flatMap((entity) => {
      const digest = createHash('sha1').update(JSON.stringify(entity)).digest('base64url');
      const old = known.get(String(entity.id));
      this.#seen.add(String(entity.id));
      if (old?.source === null) {
        throw new ConfigurationError(
          `The source has a ${type.id} with the id ${entity.id}, and so has content that was created here. Nothing was imported. Delete one of the two; to keep ids apart, set entityTypes.${type.id}.firstLocalId in the model.`,
        );
      }
      if (old?.source === digest) this.#report.unchanged++;
      else if (old?.edited) this.#report.kept.push(entity.id);
      else return { entity, digest, old };
      return [];
    });
    if (changed.length > 0) await this.#write(changed);
    // A planner that takes the type for empty reads all of it for each lookup above.
    if (this.#report.created >= this.#nextAnalysis) {
      this.#nextAnalysis = 4 * this.#report.created;
      await session.engine.analyze(session.db, 'drupelet_entity');
    }
  }

  /** Deletes what an earlier run brought and this one has not. */
  async finish(): Promise<MirrorReport> {
    for (let after = -1; ;) {
      const rows = await this.#known().where('seq', '>', after).orderBy('seq').limit(1000).execute();
      if (rows.length === 0) break;
      after = rows.at(-1)!.seq;
      const gone = rows.filter(({ id, source }) => source !== null && !this.#seen.has(id));
      this.#report.kept.push(
        ...gone
          .filter(({ edited }) => edited)
          .map(({ id, seq }) => (this.type.idType === 'integer' ? seq : id)),
      );
      await this.#delete(gone.filter(({ edited }) => !edited));
    }
    if (this.#report.created >= MANY) {
      for (const table of CONTENT_TABLES) await this.session.engine.analyze(this.session.db, table);
    }
    return this.#report;
  }

  #known() {
    return this.session.db
      .selectFrom('drupelet_entity as e')
      .select(['seq', 'id', 'source', 'edited', 'latest_revision'])
      .where('type', '=', this.type.id);
  }

  async #write(
    changed: readonly { entity: SourceEntity; digest: string; old: Known | undefined }[],
  ): Promise<void> {
    const { type, session, ledger } = this;
    const befores = await this.reader.loadMany(
      type.id,
      changed.flatMap(({ entity, old }) => (old ? entity.id : [])),
    );
    const beforeById = new Map<unknown, Entity | null>(befores.map((entity) => [String(entity?.id), entity]));
    await deleteRows(
      session,
      type,
      changed.flatMap(({ old }) => old?.seq ?? []),
      CONTENT_TABLES,
    );

    const records: EntityRecord[] = [];
    const revisions = [];
    for (const { entity, old } of changed) {
      const { id, uuid, bundle } = entity;
      const seq = type.idType === 'integer' ? Number(id) : (old?.seq ?? (await ledger.nextSeq(type)));
      const current = entity.revisions.find((revision) => revision.id === entity.defaultRevision);
      if (!current?.translations[current.defaultLanguage])
        throw new Error(`${type.id} ${id} lacks its default revision or translation.`);
      // Where there are no revisions, the number still has to change, for updates that name the one they read.
      const kept = type.revisionable
        ? entity.revisions
        : [{ ...current, id: (old?.latest_revision ?? 0) + 1 }];
      const revision = type.revisionable ? current.id : kept[0]!.id;
      const latestRevision = kept.reduce((most, other) => Math.max(most, other.id), 0);
      const record = {
        ...current,
        seq,
        id,
        uuid,
        bundle,
        revision,
        defaultRevision: revision,
        latestRevision,
      };
      records.push(record);
      for (const data of kept) revisions.push(revisionRow(type, seq, data.id, data));

      await ledger.raise(`id:${type.id}`, seq);
      await ledger.raise(`revision:${type.id}`, latestRevision);
      for (const [name, hash] of Object.entries(entity.passwords ?? {}))
        await setSecret(session, { type: type.id, seq }, name, hash);
      await ledger.log(changeOf(beforeById.get(String(id)) ?? undefined, this.kinds.snapshot(type, record)));
      this.#report[old ? 'updated' : 'created']++;
    }
    await session.engine.insert(
      session.db,
      'drupelet_entity',
      records.map((record, at) => entityRow(type, record, changed[at]!.digest)),
    );
    await session.engine.insert(session.db, 'drupelet_revision', revisions);
    await insertIndex(session, type, records);
  }

  async #delete(rows: readonly Known[]): Promise<void> {
    for (const entity of await this.reader.loadMany(
      this.type.id,
      rows.map(({ id }) => id),
    )) {
      await this.ledger.log(changeOf(entity!, undefined));
    }
    await deleteRows(
      this.session,
      this.type,
      rows.map(({ seq }) => seq),
      [...CONTENT_TABLES, 'drupelet_secret'],
    );
    this.#report.deleted += rows.length;
  }
}
