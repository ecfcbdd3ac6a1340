const count = (n, make) => Array.from({ length: n }, (_, at) => make(at)).join(' ');
const doubling = (type, levels, body, last) =>
  `${count(levels, (n) => `fragment F${n} on ${type} { ${body(`...F${n + 1}`)} }`)} fragment F${levels} on ${type} { ${last} }`;

/** Requests past the default limits, for a `Query` with `self`, `list` and `echo`: name, body, expected refusal. */
export const hostileQueries = [
  ['a large body', { query: `{ echo }${' '.repeat(3e6)}` }, /larger than 2097152 bytes/],
  ['too many tokens', { query: `{ ${count(20_000, (n) => `a${n}: echo`)} }` }, /more than 50000 tokens/],
  [
    'a deep query',
    { query: `${'{ self '.repeat(27)}{ echo ${'}'.repeat(28)}` },
    /Max query depth should be 25 but got 26/,
  ],
  ['selections that would overflow the parser', { query: '{ self '.repeat(20_000) }, /nested more than 500/],
  [
    'lists that would overflow the parser',
    { query: `{ echo(value: ${'['.repeat(40_000)}) }` },
    /nested more than 500/,
  ],
  [
    'deep variables',
    `{"query":"query ($v: Any) { echo(value: $v) }","variables":{"v":${'['.repeat(5e5)}${']'.repeat(5e5)}}}`,
    /variables are nested/,
  ],
  ['a long batch', Array(51).fill({ query: '{ echo }' }), /may hold 50 operations/],
  ['one field thousands of times', { query: `{ ${'echo '.repeat(40_000)} }` }, /repeats too many/],
  ['conflicting fields', { query: `{ ${count(2000, (n) => `echo(value: ${n})`)} }` }, /repeats too many/],
  [
    'repeats that meet when parents merge',
    { query: `{ ${`self { ${'echo '.repeat(150)} } `.repeat(150)} }` },
    /repeats too many/,
  ],
  [
    'a chain of fragments',
    { query: `{ ...F0 } ${doubling('Query', 5000, (next) => next, 'echo')}` },
    /nested too deeply|repeats too many/,
  ],
  [
    'fragments that multiply',
    {
      query: `{ ...F0 } ${doubling('Query', 24, (next) => count(3, (n) => `a${n}: self { ${next} }`), 'echo')}`,
    },
    /more than 2000000 values/,
  ],
  [
    'introspection that multiplies',
    {
      query: `{ __schema { types { ...F0 } } } ${doubling('__Type', 11, (next) => count(9, (n) => `a${n}: fields { type { ${next} } }`), 'name')}`,
    },
    /more than 2000000 values/,
  ],
  [
    'lists that multiply',
    { query: `${'{ list '.repeat(12)}{ echo ${'}'.repeat(13)}` },
    /more than 2000000 values/,
  ],
  [
    'errors that multiply',
    { query: `${'{ list '.repeat(5)}{ broken ${'}'.repeat(6)}` },
    /more than 2000000 values/,
  ],
];
