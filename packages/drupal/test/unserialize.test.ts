import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { unserialize } from '../src/php/unserialize.js';
import { markup, object, serialize } from './support/serialize.js';

const seeded = { seed: 20_240, numRuns: 3000 };
const values = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      fc.constant(null),
      fc.boolean(),
      fc.integer(),
      fc.double({ min: 0.1, max: 1e30, noNaN: true }),
      fc.string({ unit: 'binary' }),
    ),
    fc.array(tie('value')),
    fc.dictionary(fc.stringMatching(/^[a-z";:{}]+$/), tie('value'), { minKeys: 1, noNullPrototype: true }),
  ),
})).value;

describe('serialized PHP', () => {
  it('reads back whatever was written', () => {
    fc.assert(
      fc.property(values, (value) => void expect(unserialize(serialize(value))).toEqual(value)),
      seeded,
    );
  });

  it('reads objects as their properties, and translatable text as its words', () => {
    const data = serialize(
      object('Thing', { label: markup('@count of :all', { '@count': 2, ':all': 'ten' }) }),
    );
    expect(unserialize(data)).toEqual({ label: '2 of ten' });
    expect(unserialize('O:1:"A":1:{s:7:"\0A\0mine";E:11:"Suit:Hearts";}')).toEqual({ mine: 'Hearts' });
    expect(unserialize('C:5:"Route":25:{a:1:{s:4:"path";s:1:"/";}}')).toEqual({ path: '/' });
  });

  it('follows references, and cuts cycles', () => {
    expect(unserialize('a:3:{i:0;O:1:"A":1:{s:2:"me";r:2;}i:1;s:1:"x";i:2;R:4;}')).toEqual([
      { me: null },
      'x',
      'x',
    ]);
  });

  it('keeps a key named __proto__ as data', () => {
    const value = unserialize('a:1:{s:9:"__proto__";a:1:{s:5:"admin";b:1;}}');
    expect([value.admin, Object.keys(value)]).toEqual([undefined, ['__proto__']]);
  });

  it('refuses data that would fill the stack or the memory', () => {
    expect(() => unserialize('a:1:{i:0;'.repeat(100_000))).toThrow('less nesting');
    const doubling = Array.from(
      { length: 60 },
      (_, at) => `i:${at + 1};a:2:{i:0;R:${at + 2};i:1;R:${at + 2};}`,
    );
    expect(() => unserialize(`a:61:{i:0;s:1:"x";${doubling.join('')}}`)).toThrow('fewer references');
    expect(() => unserialize('a:99999999999:{}')).toThrow(/at byte \d+/);
  });

  it('gives JSON or a SyntaxError for any damage', () => {
    const pieces = fc.constantFrom(
      '',
      ...'aOCsidbNrRE:;{}"-09\0é',
      'r:1;',
      'R:2;',
      'a:1:{',
      'C:1:"A":4:{',
      'O:6:"Markup":1:{',
      'd:INF;',
    );
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), pieces), { minLength: 1, maxLength: 4 });
    const survives = (value, changes) => {
      let data = serialize([value, markup('@a', { '@a': value })]);
      for (const [at, length, piece] of changes)
        data = data.slice(0, at % data.length) + piece + data.slice((at % data.length) + length);
      try {
        JSON.stringify(unserialize(data));
      } catch (error) {
        expect(error.message).toMatch(/^the serialized PHP is damaged/);
      }
    };
    fc.assert(fc.property(values, edits, survives), seeded);
  });
});
