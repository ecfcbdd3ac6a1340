import type { CacheableDependency } from '../cache/metadata.js';
import { isThenable } from '../maybe-promise.js';
import { descriptionOf } from '../modules/decorated.js';
import { didYouMean } from '../problems.js';
import type { Catalog, Input, Producer } from '../producers/catalog.js';
import { propertyPath } from '../producers/property-path.js';
import { producerId, showValue } from '../resolvers/print.js';
import { type ProduceNode, Resolver } from '../resolvers/resolver.js';
import { isNull } from '../runtime/column.js';
import { composeStep, condStep, defaultValueStep, tapStep } from './flow.js';
import { mapStep } from './map.js';
import { type Operand, pathStep, produceStep } from './produce.js';
import { argumentStep, callbackStep, fromContextStep, parentStep, valueStep } from './sources.js';
import type { Step } from './step.js';

/** The field that a resolver is compiled for. */
export interface Target {
  /** `Type.field` */
  readonly name: string;
  /** Undefined if there is no schema to tell. */
  readonly arguments: readonly string[] | undefined;
  readonly catalog: Catalog;
  report(problem: string): void;
}

/** Turns a resolver into a step. After a mistake is reported it carries on, to find the others. */
export function compile(resolver: Resolver, target: Target): Step {
  if (!(resolver instanceof Resolver)) {
    const remedy = typeof resolver === 'function' ? 'builder.callback(…)' : 'builder.fromValue(…)';
    target.report(
      `${target.name} is given ${showValue(resolver)} where a resolver belongs. Wrap it in ${remedy}.`,
    );
    return parentStep;
  }
  const inner = (child: Resolver): Step => compile(child, target);
  const { node } = resolver;
  switch (node.kind) {
    case 'value':
      return valueStep(node.value);
    case 'parent':
      return parentStep;
    case 'argument':
      if (target.arguments && !target.arguments.includes(node.name)) {
        target.report(
          `${target.name} has no argument "${node.name}".${didYouMean(node.name, target.arguments)}`,
        );
      }
      return argumentStep(node.name);
    case 'callback':
      if (typeof node.callback === 'function') return callbackStep(node.callback);
      target.report(`${target.name} has a callback that is not a function.`);
      return parentStep;
    case 'fromContext':
      return fromContextStep(node.name, node.fallback);
    case 'context':
      return tapStep(inner(node.source), (value, frame) => frame.setContextValue(node.name, value));
    case 'tap':
      return tapStep(inner(node.resolver));
    case 'map':
      return mapStep(inner(node.resolver));
    case 'compose':
      return composeStep(node.steps.map((step) => ({ step: inner(step), passesParent: passesParent(step) })));
    case 'cond':
      return condStep(node.branches.map(([test, result]) => [inner(test), result && inner(result)]));
    case 'defaultValue':
      return defaultValueStep(inner(node.resolver), inner(node.fallback));
    case 'produce':
      return compileCall(node, target);
  }
}

function passesParent(resolver: Resolver | undefined): boolean {
  const node = resolver?.node;
  return node?.kind === 'compose'
    ? node.steps.every(passesParent)
    : node?.kind === 'tap' || node?.kind === 'context';
}

function compileCall(node: ProduceNode, target: Target): Step {
  const producer = findProducer(node, target);
  const known = producer?.inputs.map((input) => input.name) ?? [];
  const call = `Data producer "${producerId(node)}" on ${target.name}`;
  for (const [name, resolver] of Object.entries(node.inputs)) {
    if (known.includes(name)) continue;
    if (producer) target.report(`${call} has no input "${name}".${didYouMean(name, known)}`);
    compile(resolver, target);
  }
  if (!producer) return parentStep;

  const operands = producer.inputs.map((input) => operandFor(input, node, call, target));
  const [path, value] = operands;
  if (
    producer.description === propertyPath &&
    value?.step &&
    !path!.step &&
    typeof path!.constant === 'string'
  ) {
    return pathStep(path!.constant, value.step);
  }
  return produceStep(producer, operands, node.cached);
}

function findProducer(node: ProduceNode, target: Target): Producer | undefined {
  const id = producerId(node);
  const producer = target.catalog.get(id);
  if (producer) return producer;
  const isDefinition = typeof node.producer !== 'string' && descriptionOf(node.producer, 'DataProducer');
  const advice = isDefinition ? ` List it in a module's "producers".` : didYouMean(id, target.catalog.keys());
  target.report(`${target.name} uses the unknown data producer "${id}".${advice}`);
  return undefined;
}

function operandFor(input: Input, node: ProduceNode, call: string, target: Target): Operand {
  if (!Object.hasOwn(node.inputs, input.name)) {
    if (input.required) target.report(`${call} needs its input "${input.name}", which is not mapped.`);
    return { input, constant: null };
  }
  const resolver = node.inputs[input.name]!;
  const source = resolver?.node;
  if (source?.kind !== 'value' || !isInert(source.value)) {
    return { input, step: compile(resolver, target), fromClient: source?.kind === 'argument' };
  }
  const constant = isNull(source.value) ? null : input.accept(source.value);
  if (constant === undefined) {
    target.report(
      `${call} takes ${input.type} for its input "${input.name}", not ${showValue(source.value)}.`,
    );
  }
  return { input, constant };
}

/** Whether a constant needs nothing done at run time: no waiting, failing or recording. */
function isInert(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isInert);
  return !isThenable(value) && !(value instanceof Error) && !(value as CacheableDependency | null)?.cacheTags;
}
