import { isDeepStrictEqual } from 'node:util';
import { expect, it } from '@jest/globals';
import { execute as breadthFirst } from 'drupelet';
import { setUpSchema } from 'drupelet/testing';
import { execute, getIntrospectionQuery, parse } from 'graphql';
import { json } from '../../../test/support/index.js';
import { randomCase } from './random-case.js';

const CASES = Number(process.env.DIFFERENTIAL_CASES ?? 1000);
/** Rare cases, far past those of a quick run: 60600 has a wrong type and a null `@skip` condition at one object. */
const RARE = [60_600];

/** The path of the null that an error led to. */
function nullOf({ path = [] }, data) {
  let depth = 0;
  for (let value = data; value !== null && depth < path.length; depth++) value = value[path[depth]];
  return path.slice(0, depth).join('.');
}

/**
 * Synchronous cases must be equal to the letter. In asynchronous ones, graphql-js reports whichever error comes
 * first in time under each null, so there the same nulls must be explained, and errors at one path be equal.
 */
function differences(expected, actual, { async }) {
  if (JSON.stringify(expected.data) !== JSON.stringify(actual.data)) return 'data';
  const [theirs, ours] = [json(expected.errors ?? []), json(actual.errors ?? [])];
  if (!async || !('data' in expected)) return isDeepStrictEqual(theirs, ours) ? undefined : 'errors';
  const nulls = (errors) => [...new Set(errors.map((error) => nullOf(error, expected.data)))].sort();
  if (!isDeepStrictEqual(nulls(theirs), nulls(ours))) return 'nulls';
  const disagree = (error) =>
    theirs.some((other) => `${other.path}` === `${error.path}` && !isDeepStrictEqual(other, error));
  return ours.some(disagree) ? 'an error' : undefined;
}

it(
  `agrees with graphql-js on ${CASES} random schemas, queries, values and failures`,
  async () => {
    const seen = { errors: 0, clean: 0, mutations: 0 };
    for (const seed of new Set([...RARE, ...Array.from({ length: CASES }, (_, at) => at + 1)])) {
      const { sdl, query, variables, mode, plainSchema, register, usesIsTypeOf } = randomCase(seed);
      const run = async (executor, makeSchema) => {
        const log = [];
        const result = await executor({
          schema: await makeSchema(log),
          document: parse(query),
          variableValues: variables,
        });
        return { ...result, log };
      };
      const plain = (log) => plainSchema(sdl, log);
      const built = async (log) => {
        const kit = setUpSchema(sdl);
        register(kit.registry, log);
        return (await kit.app()).server().schema;
      };

      const expected = await run(execute, plain);
      const contestants =
        usesIsTypeOf || seed % 2
          ? [[breadthFirst, plain]]
          : [
              [breadthFirst, built],
              [execute, built],
            ];
      for (const [executor, makeSchema] of contestants) {
        const actual = await run(executor, makeSchema);
        const difference =
          `${expected.log}` === `${actual.log}` ? differences(expected, actual, mode) : 'mutations';
        if (difference)
          expect({ seed, query, ...json(actual), difference }).toEqual({ seed, query, ...json(expected) });
      }
      seen[expected.errors ? 'errors' : 'clean']++;
      if (expected.log.length > 1) seen.mutations++;
    }
    expect(Math.min(seen.errors, seen.clean, seen.mutations * 4)).toBeGreaterThan(CASES / 5);
  },
  60_000 + CASES * 50,
);

it('introspects as graphql-js does', async () => {
  const { sdl, plainSchema } = randomCase(1);
  const args = { schema: plainSchema(sdl, []), document: parse(getIntrospectionQuery({ oneOf: true })) };
  expect(JSON.stringify(await breadthFirst(args))).toBe(JSON.stringify(await execute(args)));
});
