import {
  getArgumentValues,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
  type OperationDefinitionNode,
} from 'graphql';
import type { MaybePromise } from '../maybe-promise.js';
import { type Column, settle, toError } from '../runtime/column.js';
import { Frame, type Site } from '../runtime/frame.js';
import type { Operation } from '../runtime/operation.js';
import { framesByInfo } from '../steps/binding.js';
import type { Variables } from './collect-fields.js';
import type { Place } from './place.js';
import type { FieldPlan, Plan } from './plan.js';

/** What one execution was asked to do. */
export interface Job {
  readonly operation: Operation;
  readonly plan: Plan;
  readonly definition: OperationDefinitionNode;
  readonly variables: Variables;
  readonly rootValue: unknown;
  readonly context: unknown;
  readonly fieldResolver: GraphQLFieldResolver<unknown, unknown> | undefined;
  readonly typeResolver: GraphQLTypeResolver<unknown, unknown> | undefined;
}

const NO_ARGUMENTS = Object.freeze({});

/** One field, run for all the parents at one place in the query. */
export class FieldRun implements Site<Place> {
  readonly operation: Operation;
  readonly name: string;
  readonly context: unknown;
  args: Readonly<Record<string, unknown>> = NO_ARGUMENTS;
  /** One per parent, if the resolver needed them. They end up holding the scope for the fields below. */
  frames: Frame[] | undefined = undefined;

  constructor(
    readonly job: Job,
    readonly field: FieldPlan,
    readonly parents: readonly Place[],
  ) {
    this.operation = job.operation;
    this.name = field.name;
    this.context = job.context;
  }

  ownArgs(): Record<string, unknown> {
    return getArgumentValues(this.field.definition, this.field.nodes[0]!, this.job.variables);
  }

  info(parent: Place): GraphQLResolveInfo {
    const { field, job } = this;
    return {
      fieldName: field.definition.name,
      fieldNodes: field.nodes,
      returnType: field.definition.type,
      parentType: field.parentType,
      path: parent.pathTo(field.key, field),
      schema: job.plan.schema,
      fragments: job.plan.fragments,
      rootValue: job.rootValue,
      operation: job.definition,
      variableValues: job.variables,
    };
  }

  resolve(): MaybePromise<Column> {
    const { field, parents } = this;
    try {
      if (field.definition.args.length > 0) this.args = this.ownArgs();
      if (field.step) {
        return field.step(
          parents.map((parent) => parent.value ?? null),
          this.#makeFrames(),
        );
      }
      const resolve = field.resolve ?? (field.definition.resolve ? undefined : this.job.fieldResolver);
      return settle(resolve ? this.#call(resolve) : this.#readProperties());
    } catch (error) {
      return parents.map(() => toError(error));
    }
  }

  #makeFrames(): Frame[] {
    const { dependencies } = this.operation;
    return (this.frames = this.parents.map((parent) => new Frame(this, parent, parent.scope, dependencies)));
  }

  #call(resolve: GraphQLFieldResolver<unknown, unknown>): Column {
    // A plugin may have wrapped one of our resolvers, which then needs to find its frame again.
    const frames = this.field.definition.extensions.drupelet ? this.#makeFrames() : undefined;
    return this.parents.map((parent, row) => {
      try {
        const info = this.info(parent);
        if (frames) framesByInfo.set(info, frames[row]!);
        return resolve(parent.value, this.ownArgs(), this.context, info);
      } catch (error) {
        return toError(error);
      }
    });
  }

  #readProperties(): Column {
    const { name } = this.field.definition;
    return this.parents.map((parent) => {
      const source = parent.value as Record<string, unknown> | null;
      if (source === null || (typeof source !== 'object' && typeof source !== 'function')) return null;
      try {
        const value = source[name];
        return typeof value === 'function'
          ? (value.call(source, this.ownArgs(), this.context, this.info(parent)) as unknown)
          : value;
      } catch (error) {
        return toError(error);
      }
    });
  }
}
