import {
  createSourceEventStream,
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  type GraphQLSchema,
} from 'graphql';
import type { Dependencies } from '../cache/metadata.js';
import { executePlanned } from '../executor/execute.js';
import type { MaybePromise } from '../maybe-promise.js';
import { Operation, type ProducerCache, type Tracer } from '../runtime/operation.js';
import { RequestContext } from '../runtime/request-context.js';
import type { Admitted } from './admission.js';
import type { Documents } from './documents.js';
import type { OperationEvent, OperationListener } from './request.js';
import type { ResolvedSettings } from './settings.js';

/** One line of a debug trace: all runs of a producer for one field. */
interface TraceLine {
  readonly producer: string;
  readonly field: string;
  calls: number;
  readonly batchSizes: number[];
  milliseconds: number;
}

export interface Ran {
  readonly result: ExecutionResult;
  readonly dependencies: Dependencies;
  readonly trace: readonly TraceLine[] | undefined;
}

/** Executes admitted requests with the server's executor, limits and listeners. */
export class Runner {
  constructor(
    private readonly server: { name: string; schema: GraphQLSchema; settings: ResolvedSettings },
    private readonly documents: Documents,
    private readonly listeners: readonly OperationListener[],
  ) {}

  /** Hands what came of it to `present`, which saves the caller a promise. */
  run<T>(
    request: Admitted,
    present: (ran: Ran) => T,
    producerCache?: ProducerCache,
    rootValue: unknown = null,
  ): MaybePromise<T> {
    const trace = this.server.settings.debug ? [] : undefined;
    if (this.listeners.some(isActive))
      return this.#runHeard(request, producerCache, rootValue, trace).then(present);
    return this.#execute(request, present, producerCache, rootValue, trace && tracerInto(trace), trace);
  }

  /** Starts a subscription's stream of events. */
  open(request: Admitted): Promise<AsyncIterable<unknown> | ExecutionResult> {
    const { account, scope, signal, trusted } = request;
    const operation = new Operation({
      account,
      language: scope.language,
      origin: scope.origin,
      signal,
      trusted,
    });
    return createSourceEventStream(this.#arguments(request, operation, null));
  }

  async #runHeard(
    request: Admitted,
    producerCache: ProducerCache | undefined,
    rootValue: unknown,
    trace: TraceLine[] | undefined,
  ): Promise<Ran> {
    const { definition, prepared, variables, account } = request;
    const event: OperationEvent = {
      server: this.server.name,
      type: definition.operation,
      name: definition.name?.value,
      query: prepared.text,
      variables,
      account,
    };
    const listeners = this.listeners.filter(isActive);
    for (const listener of listeners) await listener.before?.(event);
    const tracers = [trace && tracerInto(trace), ...listeners.map((listener) => listener.trace?.(event))];
    const ran = await this.#execute(
      request,
      (ran) => ran,
      producerCache,
      rootValue,
      combined(tracers),
      trace,
    );
    for (const listener of listeners) await listener.after?.(event, ran.result);
    return ran;
  }

  #execute<T>(
    request: Admitted,
    present: (ran: Ran) => T,
    producerCache: ProducerCache | undefined,
    rootValue: unknown,
    tracer: Tracer | undefined,
    trace: TraceLine[] | undefined,
  ): MaybePromise<T> {
    const { executor, limits } = this.server.settings;
    const { prepared, definition, account, scope, signal, trusted } = request;
    const operation = new Operation({
      account,
      language: scope.language,
      origin: scope.origin,
      signal,
      trusted,
      timeout: limits.timeout,
      maxValues: limits.values,
      tracer,
      producerCache,
    });
    const args = this.#arguments(request, operation, rootValue);
    const finish = (result: ExecutionResult | undefined): T => {
      this.documents.recount(prepared);
      const { halted, dependencies } = operation;
      return present({ result: halted ? { errors: [halted], data: null } : result!, dependencies, trace });
    };
    if (executor === 'breadth-first')
      return executePlanned(prepared.planner, definition, operation, args, finish);
    const running = execute(args);
    return running instanceof Promise
      ? operation.race((done, fail) => void running.then(done, fail), finish)
      : finish(running);
  }

  #arguments(
    { prepared, definition, variables }: Admitted,
    operation: Operation,
    rootValue: unknown,
  ): ExecutionArgs {
    return {
      schema: this.server.schema,
      document: prepared.document,
      operationName: definition.name?.value,
      variableValues: variables,
      rootValue,
      contextValue: new RequestContext(operation),
    };
  }
}

function isActive(listener: OperationListener): boolean {
  return listener.isActive?.() ?? true;
}

function tracerInto(lines: TraceLine[]): Tracer {
  return (producer, field, calls) => {
    let line = lines.find((other) => other.producer === producer && other.field === field);
    if (!line) lines.push((line = { producer, field, calls: 0, batchSizes: [], milliseconds: 0 }));
    line.calls += calls;
    line.batchSizes.push(calls);
    const start = performance.now();
    return () =>
      void (line.milliseconds = Math.round((line.milliseconds + performance.now() - start) * 1000) / 1000);
  };
}

function combined(candidates: readonly (Tracer | undefined)[]): Tracer | undefined {
  const tracers = candidates.filter((tracer) => tracer !== undefined);
  if (tracers.length < 2) return tracers[0];
  return (...run) => {
    const ends = tracers.map((tracer) => tracer(...run));
    return () => ends.forEach((end) => end());
  };
}
