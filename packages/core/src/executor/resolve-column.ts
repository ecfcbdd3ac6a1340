import {
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
  type OperationDefinitionNode,
} from 'graphql';
import type { MaybePromise } from '../maybe-promise.js';
import { type Column, repeated, settle, toError } from '../runtime/column.js';
import { Frame, type Site } from '../runtime/frame.js';
import type { Operation } from '../runtime/operation.js';
import { visibleParameters } from '../runtime/parameters.js';
import { framesByInfo } from '../steps/binding.js';
import type { Variables } from './collect-fields.js';
import type { Place } from './place.js';
import { propertyOf } from './plain-leaves.js';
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

const valueOf = (place: Place): unknown => place.value ?? null;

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
    return this.field.readArguments(this.job.variables);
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
      if (field.step) return field.step(parents.map(valueOf), this.#makeFrames());
      const resolve = field.resolve ?? (field.definition.resolve ? undefined : this.job.fieldResolver);
      if (resolve) return settle(this.#call(resolve));
      return this.fromProperties(parents.map((parent) => propertyOf(parent, field)));
    } catch (error) {
      return repeated(toError(error), parents.length);
    }
  }

  mutate(): MaybePromise<Column> {
    return this.operation.mutate(() => this.resolve());
  }

  #makeFrames(): Frame[] {
    const { parents, operation } = this;
    const frames = new Array<Frame>(parents.length);
    for (let row = 0; row < parents.length; row++) {
      frames[row] = new Frame(this, parents[row], parents[row]!.scope, operation.dependencies);
    }
    return (this.frames = frames);
  }

  #call(resolve: GraphQLFieldResolver<unknown, unknown>): Column {
    // A plugin may have wrapped one of our resolvers, which then needs to find its frame again.
    const frames = this.field.definition.extensions.drupelet ? this.#makeFrames() : undefined;
    const visible = visibleParameters(resolve);
    return this.parents.map((parent, row) => {
      try {
        const info = (visible > 3 ? this.info(parent) : undefined) as GraphQLResolveInfo;
        if (frames && info) framesByInfo.set(info, frames[row]!);
        return resolve(parent.value, visible > 1 ? this.ownArgs() : this.args, this.context, info);
      } catch (error) {
        return toError(error);
      }
    });
  }

  /** As in graphql-js, a property that holds a function stands for what that returns. */
  fromProperties(properties: Column): MaybePromise<Column> {
    for (let row = 0; row < properties.length; row++) {
      const method = properties[row];
      if (typeof method !== 'function') continue;
      const parent = this.parents[row]!;
      try {
        properties[row] = method.call(parent.value, this.ownArgs(), this.context, this.info(parent));
      } catch (error) {
        properties[row] = toError(error);
      }
    }
    return settle(properties);
  }
}
