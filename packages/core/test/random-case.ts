import { ResolverBuilder } from 'drupelet';
import { buildSchema, GraphQLError, responsePathAsArray } from 'graphql';
import { random } from '../../../test/support/index.js';

const OBJECTS = ['A', 'B', 'C'];
const LEAVES = ['Int', 'String', 'Boolean', 'Float', 'ID', 'Mood', 'Echo'];
const MEMBERS = { A: ['A'], B: ['B'], C: ['C'], Shared: ['A', 'B'], Either: ['B', 'C'] };
const INPUTS = [
  ['', ''],
  ['(n: Int = 3)', '(n: $n)', '(n: 5)', ''],
  ['(n: Int! = 4)', '(n: $n)', ''],
  ['(tree: Tree)', '(tree: $tree)', '(tree: { kids: [{ n: $n }, {}] })'],
  ['(one: One)', '(one: $one)', '(one: { a: 1 })'],
];

const hash = (text) =>
  [...text].reduce((sum, character) => (Math.imul(sum, 31) + character.charCodeAt(0)) | 0, 7);

/** A schema, a query and variables from a seed. Every value follows from its path, whenever it is asked for. */
export function randomCase(seed) {
  const r = random(seed);
  const mode = { async: r.chance(0.6), failures: r.pick([0, 0.02, 0.1]) };
  const fieldsOf = randomTypes(r);
  const list = (name) =>
    fieldsOf[name].map(({ name, input, type }) => `${name}${input[0]}: ${spell(type)}`).join(' ');
  const sdl = `
    scalar Echo  enum Mood { GOOD BAD }  input Tree { n: Int = 1, kids: [Tree!] }  input One @oneOf { a: Int, b: String }
    interface Shared { ${list('Shared')} }  union Either = B | C
    type A implements Shared { ${list('A')} }  type B implements Shared { ${list('B')} }  type C { ${list('C')} }
    type Query { ${list('Query')} }  type Mutation { ${list('Mutation')} }`;
  const variables = Object.fromEntries(
    Object.entries({
      yes: r.pick([true, false]),
      maybe: r.pick([true, false, undefined, undefined, undefined, r.chance(0.2) ? null : true]),
      n: r.pick([1, 2, undefined, null, r.chance(0.1) ? 'bad' : 0]),
      tree: r.pick([undefined, { kids: [{ kids: [{ n: 2 }] }] }]),
      one: r.pick([undefined, { b: 'x' }, r.chance(0.1) ? { a: 1, b: 'x' } : { a: 2 }]),
    }).filter(([, value]) => value !== undefined),
  );
  return { sdl, mode, variables, query: randomQuery(r, fieldsOf), ...behaviour(r, fieldsOf, mode) };
}

function randomTypes(r) {
  let count = 0;
  const wrap = (type, depth) => ({
    ...(depth < 2 && r.chance(0.3) ? { item: wrap(type, depth + 1) } : type),
    nonNull: r.chance(0.25),
  });
  const field = () => ({
    name: `f${count++}`,
    input: r.pick(INPUTS),
    type: wrap({ named: r.pick(r.chance(0.5) ? LEAVES : Object.keys(MEMBERS)) }, 0),
    style: r.pick(['resolver', 'resolver', 'property', 'getter', 'method']),
  });
  const some = () => [field(), ...r.times(3, field)];
  const Shared = some();
  return {
    Shared,
    Either: [],
    A: [...Shared, ...some()],
    B: [...Shared, ...some()],
    C: some(),
    Query: some(),
    Mutation: some(),
  };
}

const spell = (type) => (type.item ? `[${spell(type.item)}]` : type.named) + (type.nonNull ? '!' : '');
const namedOf = (type) => (type.item ? namedOf(type.item) : type.named);

function randomQuery(r, fieldsOf) {
  const fragments = [];
  const condition = () =>
    r.chance(0.15)
      ? ` @${r.pick(['skip', 'include'])}(if: ${r.pick(['$yes', '$maybe', 'true', 'false'])})`
      : '';
  const select = (type, depth) =>
    `{ ${[selection(type, depth), ...r.times(3, () => selection(type, depth))].join('\n')} }`;
  const selection = (type, depth) => {
    if (depth < 4 && r.chance(0.3)) {
      const overlapping = Object.keys(MEMBERS).filter((other) =>
        MEMBERS[other].some((member) => MEMBERS[type]?.includes(member)),
      );
      const on = r.pick([type, ...overlapping]);
      const known = fragments.find((fragment) => fragment.on === on);
      if (known && r.chance(0.6)) return `...${known.name}${condition()}`;
      const body = select(on, depth + 1);
      if (r.chance(0.5)) return `... ${on === type && r.chance(0.5) ? '' : `on ${on}`}${condition()} ${body}`;
      fragments.push({ name: `F${fragments.length}`, on, body });
      return `...${fragments.at(-1).name}${condition()}`;
    }
    const field = r.pick(fieldsOf[type].filter((field) => depth < 4 || LEAVES.includes(namedOf(field.type))));
    if (!field || r.chance(0.1)) return `${r.pick(['', '', '__proto__: ', 'constructor: '])}__typename`;
    const variant = 1 + r.below(field.input.length - 1);
    const alias = variant === 1 ? '' : `${field.name}_${variant}: `;
    const below = LEAVES.includes(namedOf(field.type)) ? '' : select(namedOf(field.type), depth + 1);
    return `${alias}${field.name}${field.input[variant]}${condition()} ${below}`;
  };
  const root = r.chance(0.2) ? 'Mutation' : 'Query';
  const body = select(root, 0);
  const definitions = fragments.map(({ name, on, body }) => `fragment ${name} on ${on} ${body}`);
  return `${root.toLowerCase()} ($yes: Boolean!, $maybe: Boolean = true, $n: Int, $tree: Tree, $one: One) ${body}\n${definitions.join('\n')}`;
}

function behaviour(r, fieldsOf, mode) {
  const delayed = (d, make) => {
    let promise = Promise.resolve();
    for (let ticks = d.below(4); ticks > 0; ticks--) promise = promise.then();
    promise = promise.then(make);
    // graphql-js abandons the promises of a list that has failed.
    promise.catch(() => {});
    return promise;
  };

  const valueFor = (type, id, args, mayThrow = true) => {
    const d = random(hash(id));
    const make = (canThrow) => {
      if (d.chance(mode.failures)) {
        const failure = d.pick([
          new Error(`failed ${id}`),
          new GraphQLError('told', { extensions: { id } }),
          'not an error',
        ]);
        if (canThrow && d.chance(0.6)) throw failure;
        return failure;
      }
      if (d.chance(type.nonNull ? mode.failures : 0.1)) return d.pick([null, undefined]);
      return type.item ? listFor(type.item, id, args, d) : namedFor(type.named, id, args, d);
    };
    return mode.async && d.chance(0.3) ? delayed(d, () => make(true)) : make(mayThrow);
  };

  const listFor = (type, id, args, d) => {
    const items = d.times(3, (index) => valueFor(type, `${id}.${index}`, args, false));
    const breaks = d.chance(mode.failures);
    if (!d.chance(0.3)) return items;
    return {
      *[Symbol.iterator]() {
        yield* items;
        if (breaks) throw new Error(`broke ${id}`);
      },
    };
  };

  const namedFor = (name, id, args, d) => {
    if (MEMBERS[name]) return objectFor(d.pick(MEMBERS[name]), id);
    if (name === 'Echo') return args ? JSON.stringify(args) : id;
    return { Int: d.below(9), String: id, Boolean: d.chance(0.5), Float: 0.5, ID: d.below(9), Mood: 'GOOD' }[
      name
    ];
  };

  const describe = (args, info) => [
    args,
    responsePathAsArray(info.path),
    info.path.typename,
    `${info.returnType}`,
    info.fieldNodes.length,
  ];
  const objectFor = (kind, id) => {
    const object = { kind, id };
    for (const { name, type, style } of fieldsOf[kind]) {
      const get = () => valueFor(type, `${id}.${name}`, undefined, style === 'getter');
      if (style === 'getter' || style === 'property') Object.defineProperty(object, name, { get });
      if (style !== 'method') continue;
      object[name] = function (args, _context, info) {
        return valueFor(type, `${this.id}.${name}`, describe(args, info));
      };
    }
    return object;
  };

  const resolveType = (value) => {
    const d = random(hash(`type of ${value.id}`));
    const name = () => {
      if (!d.chance(mode.failures)) return value.kind;
      if (d.chance(0.3)) throw new Error(`no type for ${value.id}`);
      return d.pick([undefined, 'Nope', 'Mood', 'Query', 7]);
    };
    return mode.async && d.chance(0.3) ? delayed(d, name) : name();
  };

  /** Root fields log their turn, so that the order of mutations can be compared. */
  const resolvers = (log) =>
    ['Query', 'Mutation', ...OBJECTS].flatMap((owner) =>
      fieldsOf[owner]
        .filter(({ style }) => style === 'resolver' || !OBJECTS.includes(owner))
        .map(({ name, type }) => [
          owner,
          name,
          (parent, args, _context, info) => {
            if (owner === 'Mutation') log.push(info.path.key);
            return valueFor(type, `${parent?.id ?? ''}.${name}`, describe(args, info));
          },
        ]),
    );

  const usesIsTypeOf = r.chance(0.2);
  const wrapping = r.below(4);
  return {
    /** An ordinary graphql-js schema. */
    plainSchema(sdl, log) {
      const schema = buildSchema(sdl);
      for (const [owner, name, resolve] of resolvers(log))
        schema.getType(owner).getFields()[name].resolve = resolve;
      if (usesIsTypeOf)
        for (const name of OBJECTS) schema.getType(name).isTypeOf = (value) => value.kind === name;
      else for (const name of ['Shared', 'Either']) schema.getType(name).resolveType = resolveType;
      return schema;
    },
    /** The same behaviour, written with the builder. */
    register(registry, log) {
      const b = new ResolverBuilder();
      const wrap = [
        (x) => x,
        (x) => b.compose(b.context('c'), x),
        (x) => b.cond([[false], [true, x]]),
        (x) => b.defaultValue(b.fromValue(null), x),
      ][wrapping];
      for (const [owner, name, resolve] of resolvers(log))
        registry.addFieldResolver(owner, name, wrap(b.callback(resolve)));
      for (const name of ['Shared', 'Either']) registry.addTypeResolver(name, resolveType);
    },
    usesIsTypeOf,
  };
}
