import {
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
  type OperationDefinitionNode,
} from 'graphql';
import type { MaybePromise } from '../maybe-promise.js';
import { type Column, repeated, settle, toError } from '../runtime/column.js';
import type { Site } from '../runtime/frame.js';
import { Frames } from '../runtime/frames.js';
import type { Operation } from '../runtime/operation.js';
import { visibleParameters } from '../runtime/parameters.js';
import { framesByInfo } from '../steps/binding.js';
import type { Variables } from './collect-fields.js';
import type { Objects } from './objects.js';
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

/** One field, run for all the parents at one place in the query. */
export class FieldRun implements Site {
  readonly operation: Operation;
  readonly name: string;
  readonly context: unknown;
  args: Readonly<Record<string, unknown>> = NO_ARGUMENTS;
  /** Set if the resolver needed them. They end up holding the scopes for the fields below. */
  frames: Frames | undefined = undefined;

  constructor(
    readonly job: Job,
    readonly field: FieldPlan,
    readonly parents: Objects,
  ) {
    this.operation = job.operation;
    this.name = field.name;
    this.context = job.context;
  }

  ownArgs(): Record<string, unknown> {
    return this.field.readArguments(this.job.variables);
  }

  info(row: number): GraphQLResolveInfo {
    return this.infoIn(this.parents.at(row));
  }

  infoIn(parent: Place): GraphQLResolveInfo {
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
    const { field } = this;
    const { values } = this.parents;
    try {
      if (field.definition.args.length > 0) this.args = this.ownArgs();
      // Only the root value can be undefined.
      if (field.step) return field.step(values[0] === undefined ? [null] : values, this.#makeFrames());
      const resolve = field.resolve ?? (field.definition.resolve ? undefined : this.job.fieldResolver);
      if (resolve) return settle(this.#call(resolve));
      return this.fromProperties(values.map((value) => propertyOf(value, field.property)));
    } catch (error) {
      return repeated(toError(error), values.length);
    }
  }

  mutate(): MaybePromise<Column> {
    return this.operation.mutate(() => this.resolve());
  }

  #makeFrames(): Frames {
    return (this.frames = new Frames(this, this.parents.length, this.parents.scopes));
  }

  #call(resolve: GraphQLFieldResolver<unknown, unknown>): Column {
    // A plugin may have wrapped one of our resolvers, which then needs to find its frame again.
    const frames = this.field.definition.extensions.drupelet ? this.#makeFrames() : undefined;
    const visible = visibleParameters(resolve);
    return this.parents.values.map((parent, row) => {
      try {
        const info = (visible > 3 ? this.info(row) : undefined) as GraphQLResolveInfo;
        if (frames && info) framesByInfo.set(info, frames.pick([row]));
        return resolve(parent, visible > 1 ? this.ownArgs() : this.args, this.context, info);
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
      try {
        properties[row] = method.call(this.parents.values[row], this.ownArgs(), this.context, this.info(row));
      } catch (error) {
        properties[row] = toError(error);
      }
    }
    return settle(properties);
  }
}
