import { type ExecutionResult, GraphQLError, type GraphQLObjectType, OperationTypeNode } from 'graphql';
import type { MaybePromise } from '../maybe-promise.js';
import { type Column, isFailure } from '../runtime/column.js';
import { Completion } from './completion.js';
import { Failures } from './failures.js';
import { Objects } from './objects.js';
import { Root } from './place.js';
import { copyLeaves } from './plain-leaves.js';
import type { FieldPlan } from './plan.js';
import { FieldRun, type Job } from './resolve-column.js';
import { runtimeTypes } from './runtime-type.js';

/**
 * No query written by hand has this many columns; fragments that multiply do. Each column past it is charged
 * as several values, which is what it costs.
 */
const FREE_COLUMNS = 10_000;
const COST_OF_A_COLUMN = 30;

/**
 * A longer column runs in slices, so that what its steps allocate is garbage before the collector has to copy it.
 * The slices' loads still meet in one batch.
 */
const SLICE = 1000;

/**
 * Runs an operation a column at a time: each field once for all the objects at its place in the query.
 * Columns do not wait for one another, except for the root fields of a mutation.
 */
export class Execution {
  readonly #job: Job;
  readonly #root = new Root();
  readonly #rootColumn: Objects;
  readonly #failures = new Failures();
  #columns = 0;
  #pending = 0;
  /** The root fields of a mutation that have not started. */
  #queue: FieldPlan[] | undefined;
  #outcome: { done(): void; fail(error: unknown): void } | undefined;

  constructor(job: Job) {
    this.#job = job;
    this.#rootColumn = new Objects([job.rootValue], [this.#root.result!], job.operation.scope, this.#root);
  }

  run<T>(finish: (result: ExecutionResult) => T): MaybePromise<T> {
    const { plan, definition, operation } = this.#job;
    let fields: readonly FieldPlan[];
    try {
      const type = plan.schema.getRootType(definition.operation);
      if (!type) {
        throw new GraphQLError(`Schema is not configured to execute ${definition.operation} operation.`, {
          nodes: definition,
        });
      }
      fields = plan.root(definition, type);
    } catch (error) {
      return finish({ errors: [error as GraphQLError], data: null });
    }

    if (definition.operation === OperationTypeNode.MUTATION) this.#queue = fields.toReversed();
    else this.#runFields(fields, this.#rootColumn);
    if (this.#advance()) return finish(this.#result());
    return operation.race(
      (done, fail) => (this.#outcome = { done, fail }),
      () => finish(this.#result()),
    );
  }

  #result(): ExecutionResult {
    const halted = this.#job.operation.halted;
    if (halted) return { errors: [halted], data: null };
    const data = this.#root.nulled ? null : this.#root.result;
    return this.#failures.count > 0 ? { errors: this.#failures.apply(), data } : { data };
  }

  /** Starts a mutation's next root field whenever nothing else runs. Says whether the execution is over. */
  #advance(): boolean {
    while (this.#pending === 0 && this.#queue?.length && !this.#root.nulled)
      this.#runField(this.#queue.pop()!, this.#rootColumn, true);
    return this.#pending === 0;
  }

  #runFields(fields: readonly FieldPlan[], objects: Objects): void {
    let failures = this.#failures.count;
    for (const field of fields) {
      if (failures !== this.#failures.count) {
        failures = this.#failures.count;
        objects = objects.remaining();
      }
      if (objects.length === 0 || this.#job.operation.halted) return;
      this.#runField(field, objects, false);
    }
  }

  #runField(field: FieldPlan, parents: Objects, isMutation: boolean): void {
    const { operation } = this.#job;
    const overhead = ++this.#columns > FREE_COLUMNS ? COST_OF_A_COLUMN : 0;
    if (operation.spend(parents.length + overhead) || operation.checkpoint()) return;
    if (field.key === '__proto__') for (const result of parents.results) Object.setPrototypeOf(result, null);

    if (isMutation || !field.primitive || this.#job.fieldResolver) {
      const run = new FieldRun(this.#job, field, parents);
      return this.#receive(run, isMutation ? run.mutate() : run.resolve());
    }
    const leftovers = copyLeaves(field, parents);
    if (!leftovers) return;
    const run = new FieldRun(this.#job, field, parents.pick(leftovers.rows));
    this.#receive(run, run.fromProperties(leftovers.properties));
  }

  #receive(run: FieldRun, column: MaybePromise<Column>): void {
    if (!(column instanceof Promise)) return this.#complete(run, column);
    // Holding the key's place keeps the order of the query, whichever field finishes first.
    for (const result of run.parents.results) result[run.field.key] = null;
    this.#after(column, (values) => this.#complete(run, values));
  }

  #complete(run: FieldRun, column: Column): void {
    if (run.operation.checkpoint()) return;
    const completion = new Completion(run, this.#failures);
    const late = completion.write(column);
    if (late) this.#after(late, () => this.#descend(run, completion));
    else this.#descend(run, completion);
  }

  #descend(run: FieldRun, completion: Completion): void {
    const objects = completion.objects();
    const { objectType } = run.field;
    if (!objects) return;
    if (objectType && !objectType.isTypeOf) return this.#select(run, completion, objectType, objects);

    this.#after(runtimeTypes(run, objects), (types) => {
      const byType = new Map<GraphQLObjectType, number[]>();
      (types as (GraphQLObjectType | Error)[]).forEach((type, row) => {
        if (isFailure(type)) completion.fail(objects.at(row), type);
        else if (!byType.get(type)?.push(row)) byType.set(type, [row]);
      });
      for (const [type, rows] of byType) this.#select(run, completion, type, objects.pick(rows));
    });
  }

  #select(run: FieldRun, completion: Completion, type: GraphQLObjectType, objects: Objects): void {
    let fields: readonly FieldPlan[];
    try {
      fields = this.#job.plan.below(run.field, type);
    } catch (error) {
      return objects.values.forEach((_value, row) => completion.fail(objects.at(row), error));
    }
    if (objects.length <= SLICE) return this.#runFields(fields, objects);
    for (let start = 0; start < objects.length; start += SLICE)
      this.#runFields(fields, objects.slice(start, start + SLICE));
  }

  /** Continues when a value is there, and keeps the execution open until then. */
  #after<T>(value: MaybePromise<T>, next: (value: T) => void): void {
    if (!(value instanceof Promise)) return next(value);
    this.#pending++;
    const fail = (error: unknown): void => this.#outcome!.fail(error);
    value.then((arrived) => {
      try {
        next(arrived);
        this.#pending--;
        if (this.#advance()) this.#outcome!.done();
      } catch (error) {
        fail(error);
      }
    }, fail);
  }
}
