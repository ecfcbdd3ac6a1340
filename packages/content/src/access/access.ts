import { allOf, andThen, type Field, type MaybePromise } from 'drupelet';
import { GraphQLError } from 'graphql';
import type { EntityChange, TranslationState } from '../changes/change.js';
import type { Entity } from '../entities/entity.js';
import type { EntityLoader } from '../entities/loader.js';
import type { EntityType, FieldDefinition } from '../model/definitions.js';
import type { Model } from '../model/model.js';
import type { QueryGuard } from '../query/types.js';
import type { AccessHook, Verdict, Viewer } from './hook.js';
import {
  isGranted,
  mayChange,
  mayCreate,
  mayEditField,
  mayViewField,
  mayViewRevision,
  viewGrants,
} from './rules.js';

/** Paragraphs inside paragraphs end somewhere, unless the data has a cycle. */
const MOST_HOSTS = 10;

/** Decides who may do what with an entity. Only an explicit allow passes, and one forbid outweighs all. */
export class Access {
  readonly #model: Model;
  readonly #loader: EntityLoader;
  readonly #allHooks: () => readonly AccessHook[];
  readonly #hooks = new Map<string, readonly AccessHook[]>();

  /** @internal */
  constructor(model: Model, loader: EntityLoader, hooks: () => readonly AccessHook[]) {
    this.#model = model;
    this.#loader = loader;
    this.#allHooks = hooks;
  }

  /**
   * Judges the very translation and revision that it is given.
   *
   * @param operation `view`, `view label`, `update` or `delete`. Any other passes only if a hook allows it.
   * @param viewer By default, the field's own account.
   */
  allows(entity: Entity, operation: string, field: Field, viewer: Viewer = field): MaybePromise<boolean> {
    field.addCacheTags(entity.cacheTags);
    return this.#allows(entity, operation, field, viewer, 0);
  }

  /** Leaves out the nulls and what is denied. */
  filter(
    entities: readonly (Entity | null | undefined)[],
    operation: string,
    field: Field,
    viewer: Viewer = field,
  ): MaybePromise<Entity[]> {
    const verdicts = allOf(
      entities.map((entity) => (entity ? this.allows(entity, operation, field, viewer) : false)),
    );
    return andThen(verdicts, (allowed) => entities.filter((_entity, at): _entity is Entity => allowed[at]!));
  }

  allowsCreate(type: string, bundle: string, viewer: Viewer): boolean {
    const verdicts = this.#hooksFor(type).map((hook) => hook.create?.(type, bundle, viewer));
    return decide(verdicts) ?? mayCreate(this.#model.type(type), bundle, viewer);
  }

  /** The field's own rule. That of the entity is a separate question. */
  allowsField(
    definition: FieldDefinition,
    operation: 'view' | 'edit',
    viewer: Viewer,
    entity?: Entity,
    bundle = entity?.bundle ?? '',
  ): boolean {
    if (operation === 'view' && definition.type === 'password') return false;
    const hooks = this.#hooksFor(definition.entityType);
    const verdict =
      hooks.length > 0
        ? decide(hooks.map((hook) => hook.field?.(definition, operation, viewer, entity)))
        : undefined;
    return (
      verdict ??
      (operation === 'view'
        ? mayViewField(definition, viewer, entity)
        : mayEditField(definition, viewer, bundle))
    );
  }

  /** Whether a translation was viewable before a change. False where only the entity itself could tell. */
  allowedBefore(
    { entityType, id, bundle }: EntityChange,
    { published, ownerId }: TranslationState,
    viewer: Viewer,
  ): boolean {
    const type = this.#model.entityTypes.get(entityType);
    if (!type || this.#hooksFor(entityType).some((hook) => hook.entity !== undefined)) return false;
    return isGranted({ id, bundle, published, ownerId }, viewGrants(type, viewer, false));
  }

  /** @internal Whether SQL alone cannot tell what a user may view. */
  needsScan(type: EntityType): boolean {
    return this.#hooksFor(type.id).some((hook) => hook.entity && !hook.query);
  }

  /** @internal */
  queryGuard(viewer: Viewer): QueryGuard {
    return {
      mayView: (definition) => this.allowsField(definition, 'view', viewer),
      visibility: (type, via) => {
        if (via && this.needsScan(type)) {
          throw new GraphQLError(
            `A query cannot follow a reference to "${type.id}", because an access hook judges its entities one by one.`,
          );
        }
        const isUserName = type.id === 'user' && via?.leaf.name === type.keys.label;
        const filters = this.#hooksFor(type.id).flatMap((hook) => hook.query?.(type.id, viewer) ?? []);
        return { grants: isUserName ? [{}] : [...viewGrants(type, viewer, via !== undefined)], filters };
      },
    };
  }

  #allows(
    entity: Entity,
    operation: string,
    field: Field,
    viewer: Viewer,
    depth: number,
  ): MaybePromise<boolean> {
    // A label is as private as its entity, except that anyone may know a user's name.
    const asked = operation === 'view label' && entity.entityType !== 'user' ? 'view' : operation;
    const hooks = this.#hooksFor(entity.entityType);
    if (hooks.length === 0) return this.#byRules(entity, asked, field, viewer, depth);
    return andThen(allOf(hooks.map((hook) => hook.entity?.(entity, asked, viewer, field))), (verdicts) => {
      const verdict = decide(verdicts);
      if (verdict === undefined) return this.#byRules(entity, asked, field, viewer, depth);
      return (
        verdict &&
        (asked !== 'view' ||
          entity.isDefaultRevision ||
          entity.host !== undefined ||
          mayViewRevision(entity, viewer))
      );
    });
  }

  #byRules(
    entity: Entity,
    operation: string,
    field: Field,
    viewer: Viewer,
    depth: number,
  ): MaybePromise<boolean> {
    if (operation === 'view label') return true;
    const { definition: type, host } = entity;
    const ofHosts = (hostOperation: string): MaybePromise<boolean> =>
      host
        ? this.#allows(host, hostOperation, field, viewer, depth)
        : this.#someHostAllows(entity, hostOperation, field, viewer, depth);

    if (operation === 'update' || operation === 'delete') {
      return (
        mayChange(entity, operation, viewer) ||
        (type.hosted === true && !entity.value('reusable') && ofHosts('update'))
      );
    }
    if (operation !== 'view') return false;
    if (
      isGranted(entity, viewGrants(type, viewer, false)) &&
      (entity.isDefaultRevision || mayViewRevision(entity, viewer))
    )
      return true;
    const isPart = type.hosted === true || type.id === 'file';
    return isPart && isGranted(entity, viewGrants(type, viewer, true)) && ofHosts('view');
  }

  /** Looks for an entity whose default revision holds this one in a field that the viewer may view. */
  async #someHostAllows(
    entity: Entity,
    operation: string,
    field: Field,
    viewer: Viewer,
    depth: number,
  ): Promise<boolean> {
    if (depth === MOST_HOSTS) return false;
    const holdsIt = (host: Entity, name: string): boolean =>
      host.get(name).some(({ target_id: id, target_revision_id: revision }) => {
        const isThatRevision =
          operation !== 'view' || (revision ?? entity.record.defaultRevision) === entity.revisionId;
        return id === entity.id && isThatRevision;
      });
    const verdicts = this.#model.referrersOf(entity.entityType).map(async ({ entityType, name }) => {
      const [found] = await this.#loader.findBy(field, entityType, name, [entity.id]);
      const hosts = found!
        .flatMap((host) => host.languages.map((language) => host.inLanguage(language)))
        .filter((host) => {
          const definition = host.fields.get(name);
          return (
            definition?.target === entity.entityType &&
            holdsIt(host, name) &&
            this.allowsField(definition, 'view', viewer, host)
          );
        });
      return (
        await allOf(hosts.map((host) => this.#allows(host, operation, field, viewer, depth + 1)))
      ).includes(true);
    });
    return (await Promise.all(verdicts)).includes(true);
  }

  #hooksFor(type: string): readonly AccessHook[] {
    let hooks = this.#hooks.get(type);
    if (!hooks)
      this.#hooks.set(
        type,
        (hooks = this.#allHooks().filter(({ entityTypes }) => entityTypes?.includes(type) ?? true)),
      );
    return hooks;
  }
}

function decide(verdicts: readonly Verdict[]): Verdict {
  if (verdicts.includes(false)) return false;
  return verdicts.includes(true) ? true : undefined;
}
