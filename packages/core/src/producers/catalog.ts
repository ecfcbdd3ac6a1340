import type { ServiceContainer } from '../modules/container.js';
import type { Module } from '../modules/module.js';
import { collectPlugins, type Owned } from '../modules/plugins.js';
import { didYouMean, type Problems, unknownKeys } from '../problems.js';
import { callKey } from '../runtime/call-key.js';
import { isFailure, isNull } from '../runtime/column.js';
import type { Field, Loader } from '../runtime/field.js';
import {
  type InputDefinition,
  isRequired,
  type ProducerDefinition,
  type ProducerDescription,
} from './definition.js';
import type { InputType } from './input-types.js';

export type Call = Record<string, unknown>;

export interface Input {
  readonly name: string;
  readonly type: string;
  readonly required: boolean;
  readonly fallback: unknown;
  /** Gives a non-null value in the input's type, or `undefined` if it does not fit. */
  readonly accept: (value: unknown) => unknown;
}

/** A producer of one app, with its services in place. */
export interface Producer {
  readonly description: ProducerDescription;
  readonly module: string;
  readonly inputs: readonly Input[];
  readonly run: ((call: Call, field: Field) => unknown) | Loader<Call, unknown>;
}

export type Catalog = ReadonlyMap<string, Producer>;

export function createCatalog(
  modules: readonly Module[],
  container: ServiceContainer,
  problems: Problems,
): Catalog {
  const types = inputTypesOf(modules, problems);
  const catalog = new Map<string, Producer>();
  const found = collectPlugins<ProducerDescription>(modules, 'producers', problems);
  for (const [id, owned] of found) {
    const place = `Data producer "${id}" of module "${owned.module.id}"`;
    const inputs = Object.entries(owned.description.consumes ?? {}).map(([name, input]) =>
      prepareInput(name, input, types, `${place}: input "${name}"`, problems),
    );
    // A producer that cannot be built stays listed, so that its callers are not reported as well.
    const run = problems.attempt(place, () => runnerOf(owned, inputs, container)) ?? ((): null => null);
    catalog.set(id, { description: owned.description, module: owned.module.id, inputs, run });
  }
  return catalog;
}

function inputTypesOf(modules: readonly Module[], problems: Problems): Map<string, InputType> {
  const types = new Map<string, InputType>();
  for (const module of modules) {
    for (const [name, type] of Object.entries(module.inputTypes ?? {})) {
      if (types.has(name)) problems.add(`Module "${module.id}" adds input type "${name}", which exists.`);
      types.set(name, type);
    }
  }
  return types;
}

function prepareInput(
  name: string,
  input: InputDefinition,
  types: ReadonlyMap<string, InputType>,
  place: string,
  problems: Problems,
): Input {
  problems.errors.push(
    ...unknownKeys(input, ['type', 'description', 'required', 'default', 'multiple'], place),
  );
  const [base = '', variant] = String(input.type).split(':');
  const type = types.get(base) ?? ((value: unknown): unknown => value);
  if (!types.has(base)) {
    problems.add(`${place} has the unknown type "${input.type}".${didYouMean(base, types.keys())}`);
  }
  const acceptOne = (value: unknown): unknown => type(value, variant);
  const acceptMany = (value: unknown): unknown => {
    const given = typeof value === 'object' && Symbol.iterator in value! ? (value as unknown[]) : [value];
    const items = [];
    for (const item of given) {
      if (isFailure(item)) return item;
      if (!isNull(item)) items.push(acceptOne(item));
    }
    return items.includes(undefined) ? undefined : items;
  };
  const accept = input.multiple ? acceptMany : acceptOne;
  const typeName = input.multiple ? `${input.type}[]` : input.type;
  const fallback = isNull(input.default) ? null : accept(input.default);
  if (fallback === undefined) problems.add(`${place} has a default that is no ${typeName}.`);
  return { name, type: typeName, required: isRequired(input), fallback, accept };
}

function runnerOf(
  { plugin, description }: Owned<ProducerDescription>,
  inputs: readonly Input[],
  container: ServiceContainer,
): Producer['run'] {
  const body = (typeof plugin === 'function' ? container.construct(plugin) : plugin) as ProducerDefinition;
  if ((typeof body.resolve === 'function') === (typeof body.batch === 'function')) {
    throw new Error('it needs either "resolve" or "batch", and not both.');
  }
  const tokens = typeof plugin === 'function' ? {} : (body.services ?? {});
  const services = Object.fromEntries(
    Object.entries(tokens).map(([name, token]) => [name, container.require(token)]),
  );
  if (body.resolve) return (call, field) => body.resolve!(call, field, services);
  const names = inputs.map((input) => input.name);
  return {
    name: description.id,
    key:
      names.length === 1 ? (call) => callKey(call[names[0]!]) : (call) => callKey(names.map((n) => call[n])),
    load: (calls, field) => body.batch!(calls, field, services),
  };
}
