import { type App, didYouMean, type Field, type MaybePromise } from 'drupelet';
import {
  type EntityResponse,
  type EntityTarget,
  type EntityValues,
  type EntityViolation,
  GuardedWrites,
  Model,
} from 'drupelet/content';
import type { GraphQLResolveInfo } from 'graphql';
import { EntityCrudOutput } from './crud-output.js';
import type { Arguments, MutationDescription } from './definition.js';

interface Subject {
  readonly writes: GuardedWrites;
  readonly type: string;
  readonly bundle: string | undefined;
  readonly bundleKey: string | undefined;
}

const subjects = new WeakMap<object, Subject>();

/** What the three bases share. `GuardedWrites` does the checking and the writing. */
export abstract class EntityMutation<Args> {
  /** Maps the arguments to field values. An undefined value leaves its field as it is. */
  protected abstract extractEntityInput(
    parent: unknown,
    args: Args,
    field: Field,
    info: GraphQLResolveInfo,
  ): MaybePromise<EntityValues>;

  /** Checks access, validates and writes. Override it for checks of your own, and call `super` to go on. */
  protected abstract resolveOutput(
    input: EntityValues,
    args: Args,
    field: Field,
  ): MaybePromise<EntityCrudOutput>;

  async resolve(
    parent: unknown,
    args: Args,
    field: Field,
    info: GraphQLResolveInfo,
  ): Promise<EntityCrudOutput> {
    return this.resolveOutput(await this.extractEntityInput(parent, args, field, info), args, field);
  }

  /** @internal Given here, not injected, so that a subclass's constructor is its own. */
  attach({ entityType, entityBundle: bundle, arguments: args }: MutationDescription, app: App): void {
    if (entityType === undefined) throw new Error('it needs an "entityType".');
    const { bundles, keys } = app.get(Model).type(entityType);
    if (bundle !== undefined && !bundles.has(bundle))
      throw new Error(`"${entityType}" has no bundle "${bundle}".${didYouMean(bundle, bundles.keys())}`);
    if (!(this instanceof CreateEntityBase) && !args?.id) throw new Error('it needs an argument "id".');
    subjects.set(this, { writes: app.get(GuardedWrites), type: entityType, bundle, bundleKey: keys.bundle });
  }
}

/** Creates an entity of the plugin's `entityType` and `entityBundle`. The user becomes its owner. */
export abstract class CreateEntityBase<Args = Arguments> extends EntityMutation<Args> {
  protected resolveOutput(input: EntityValues, args: Args, field: Field): MaybePromise<EntityCrudOutput> {
    const { writes, type, bundle, bundleKey } = subjects.get(this)!;
    const values = bundle && bundleKey ? { ...input, [bundleKey]: bundle } : input;
    return toOutput(writes.create(field, type, values, languageOf(args)), ofWholeEntity);
  }
}

/** Changes the extracted fields of the entity that the argument `id` names. */
export abstract class UpdateEntityBase<Args = Arguments> extends EntityMutation<Args> {
  protected resolveOutput(input: EntityValues, args: Args, field: Field): MaybePromise<EntityCrudOutput> {
    const subject = subjects.get(this)!;
    const writing = subject.writes.update(field, targetOf(subject, args), input, {
      language: languageOf(args),
    });
    return toOutput(writing, (violation) =>
      violation.code === 'unknown_field'
        ? `The entity update failed with exception: Field ${violation.path} is unknown.`
        : ofWholeEntity(violation),
    );
  }
}

/** Deletes the entity that the argument `id` names, and gives it as it was. */
export abstract class DeleteEntityBase<Args = Arguments> extends EntityMutation<Args> {
  protected extractEntityInput(): EntityValues {
    return {};
  }

  protected resolveOutput(_input: EntityValues, args: Args, field: Field): MaybePromise<EntityCrudOutput> {
    const subject = subjects.get(this)!;
    const writing = subject.writes.delete(field, targetOf(subject, args), languageOf(args));
    return toOutput(writing, (violation) =>
      violation.code === 'not_found'
        ? 'The requested entity could not be loaded.'
        : (ofWholeEntity(violation) ??
          `Entity deletion failed with exception: ${violation.message.replace(/\.$/, '')}.`),
    );
  }
}

function targetOf({ type, bundle }: Subject, args: unknown): EntityTarget {
  return { type, id: (args as { id?: string | null }).id ?? '', bundles: bundle ? [bundle] : undefined };
}

function languageOf(args: unknown): string | undefined {
  return (args as { language?: string | null }).language ?? undefined;
}

function ofWholeEntity({ path, code, message }: EntityViolation): string | undefined {
  return path === '' && ['access_denied', 'not_found', 'wrong_bundle'].includes(code) ? message : undefined;
}

/** @param asError Words a refusal as an entry of `errors`; what it passes over stays a violation. */
async function toOutput(
  writing: Promise<EntityResponse>,
  asError: (violation: EntityViolation) => string | undefined,
): Promise<EntityCrudOutput> {
  const response = await writing;
  const refusals = response.errors as unknown as readonly EntityViolation[];
  return new EntityCrudOutput(
    response.entity,
    refusals.filter((refusal) => asError(refusal) === undefined),
    refusals.flatMap((refusal) => asError(refusal) ?? []),
  );
}
