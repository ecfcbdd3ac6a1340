import { GraphQLError } from 'graphql';
import { type Expression, type RawBuilder, sql, type SqlBool } from 'kysely';
import { toStoredDate } from '../entities/date-values.js';
import type { Engine } from '../storage/engine.js';
import { cut, fold, INDEXED_LENGTH } from '../storage/record.js';
import type { PathStep } from './paths.js';
import type { Condition } from './types.js';

/** How many values each operator takes. */
const ARITIES: Readonly<Record<string, number | 'list'>> = {
  ...Object.fromEntries(
    ['=', '<>', '<', '<=', '>', '>=', 'STARTS_WITH', 'CONTAINS', 'ENDS_WITH', 'LIKE', 'NOT LIKE'].map(
      (name) => [name, 1],
    ),
  ),
  IN: 'list',
  'NOT IN': 'list',
  BETWEEN: 2,
  'NOT BETWEEN': 2,
  'IS NULL': 0,
  'IS NOT NULL': 0,
};
const PATTERNS = ['STARTS_WITH', 'CONTAINS', 'ENDS_WITH', 'LIKE', 'NOT LIKE'];
const LONGEST_PATTERN = 1000;

/** A condition's operator, with its values checked and in the form of the index. */
export interface Comparison {
  readonly operator: string;
  readonly values: readonly (string | number)[];
  readonly isText: boolean;
}

export function toComparison(
  { field, value, operator: given }: Condition,
  { kind, field: definition }: PathStep,
): Comparison {
  const refuse = (problem: string): GraphQLError =>
    new GraphQLError(`The condition on '${field}' ${problem}.`);
  const list: unknown[] = value === undefined || value === null ? [] : [value].flat();
  const spelled = given ? String(given).toUpperCase().replace('!=', '<>') : Array.isArray(value) ? 'IN' : '=';
  const arity = Object.hasOwn(ARITIES, spelled) ? ARITIES[spelled]! : undefined;
  if (arity === undefined)
    throw refuse(`has the unknown operator "${given}". Use one of: ${Object.keys(ARITIES).join(', ')}`);
  if (arity === 0) return { operator: spelled, values: [], isText: false };
  if (arity === 'list' ? list.length === 0 : list.length !== arity) {
    throw refuse(
      `needs ${arity === 'list' ? 'a list of values' : arity === 1 ? 'one value' : 'two values'} for ${spelled}`,
    );
  }
  if (kind === 'any') throw refuse('can only ask whether it IS NULL');
  const isText = kind === 'string';
  if (PATTERNS.includes(spelled) && !isText) throw refuse(`cannot use ${spelled}, which is for text`);
  if (PATTERNS.includes(spelled) && String(list[0]).length > LONGEST_PATTERN)
    throw refuse(`has more than ${LONGEST_PATTERN} characters`);

  const values = list.map((item) => {
    const plain =
      item instanceof Date
        ? isText
          ? item.toISOString().slice(0, 19)
          : Math.floor(item.getTime() / 1000)
        : PATTERNS.includes(spelled)
          ? item
          : toStoredDate(definition, item);
    if (typeof plain !== 'string' && typeof plain !== 'number' && typeof plain !== 'boolean')
      throw refuse('needs text, numbers or booleans');
    if (isText) return fold(String(plain));
    const number = plain === 'true' ? 1 : plain === 'false' ? 0 : plain === '' ? NaN : Number(plain);
    if (!Number.isFinite(number)) throw refuse(`needs a number, not "${plain}"`);
    return number;
  });
  return { operator: spelled, values, isText };
}

/** Whether the sorted index finds the matches without reading every value of the field. */
export function isSeekable({ operator }: Comparison): boolean {
  return ['=', '<', '<=', '>', '>=', 'IN', 'BETWEEN', 'STARTS_WITH'].includes(operator);
}

/** Compares a row of the value index. */
export function compareValue(engine: Engine, alias: string, comparison: Comparison): RawBuilder<SqlBool> {
  const { operator, values, isText } = comparison;
  if (values.length === 0) return sql`1 = 1`;
  const column = sql.ref(`${alias}.${isText ? 'txt' : 'num'}`);
  const isShort = values.every((value) => String(value).length < INDEXED_LENGTH - 1);
  // A value shorter than the cut compares with a cut text as it does with the whole one.
  if (!isText || (isShort && !PATTERNS.includes(operator)))
    return sql`${column} is not null and ${compare(engine, column, comparison)}`;

  const whole = compare(engine, sql`coalesce(${sql.ref(`${alias}.long_txt`)}, ${column})`, comparison);
  if (operator === '=') return sql`${column} = ${cut(values[0] as string)} and ${whole}`;
  if (operator !== 'STARTS_WITH' || !isShort) return whole;
  return sql`${column} >= ${values[0]} and ${column} < ${`${values[0]}\u{10FFFF}`} and ${whole}`;
}

export function compare(
  engine: Engine,
  column: Expression<unknown>,
  { operator, values, isText }: Comparison,
): RawBuilder<SqlBool> {
  // PostgreSQL takes a parameter to be of the column's type, and would refuse 1.5 beside an integer column.
  const operand = (value: unknown): RawBuilder<unknown> =>
    isText || Number.isSafeInteger(value) ? sql`${value}` : sql`cast(${value} as double precision)`;
  const literal = String(values[0]).replace(/[\\%_]/g, '\\$&');
  const like = (pattern: string): RawBuilder<SqlBool> => sql`${column} like ${pattern} escape '\\'`;
  const pattern = String(values[0]).replace(/\\.?/gs, (escape) => (escape.length === 1 ? '\\\\' : escape));
  switch (operator) {
    case 'IS NOT NULL':
      return sql`${column} is not null`;
    case 'IN':
      return isText || values.every(Number.isSafeInteger)
        ? engine.oneOf(column, values)
        : engine.oneOf(sql`cast(${column} as double precision)`, values);
    case 'NOT IN':
    case 'NOT BETWEEN':
    case 'NOT LIKE':
      return sql`not (${compare(engine, column, { operator: operator.slice(4), values, isText })})`;
    case 'BETWEEN':
      return sql`${column} between ${operand(values[0])} and ${operand(values[1])}`;
    case 'STARTS_WITH':
      return like(`${literal}%`);
    case 'CONTAINS':
      return like(`%${literal}%`);
    case 'ENDS_WITH':
      return like(`%${literal}`);
    case 'LIKE':
      return like(pattern);
    default:
      return sql`${column} ${sql.raw(operator)} ${operand(values[0])}`;
  }
}
