import { GraphQLError } from 'graphql';
import { type RawBuilder, sql } from 'kysely';
import { storable } from '../storage/record.js';
import { all, any, type Predicate } from './fragments.js';
import type { Position } from './types.js';

/** One term of an ORDER BY. The last of a query's terms is the entity's number, which breaks every tie. */
export interface Term {
  readonly value: RawBuilder<unknown>;
  readonly isText: boolean;
  readonly descending: boolean;
  readonly nullable: boolean;
}

export function orderBy(terms: readonly Term[], backwards: boolean): RawBuilder<unknown> {
  return sql.join(
    terms.map(({ value, descending, nullable }) => {
      const nulls = nullable ? (backwards ? 'nulls first' : 'nulls last') : '';
      return sql`${value} ${sql.raw(`${descending === backwards ? 'asc' : 'desc'} ${nulls}`)}`;
    }),
  );
}

/** Whether a row lies after, or before, a position. Nulls come last. */
export function beyond(terms: readonly Term[], position: Position, side: 'after' | 'before'): Predicate {
  const fits = (value: unknown, { isText, nullable }: Term, at: number): boolean =>
    value === null
      ? nullable || at < terms.length - 1
      : isText
        ? typeof value === 'string'
        : Number.isFinite(value);
  if (
    position.length !== terms.length ||
    !terms.every((term, at) => fits(position[at], term, at)) ||
    !Number.isSafeInteger(position.at(-1))
  ) {
    throw new GraphQLError('The cursor does not belong to this query.');
  }

  const operand = (at: number): RawBuilder<unknown> => {
    const value = position[at]!;
    if (typeof value === 'string') return sql`${storable(value)}`;
    return Number.isSafeInteger(value) ? sql`${value}` : sql`cast(${value} as double precision)`;
  };
  const sign = ({ descending }: Term): string => (descending === (side === 'after') ? '<' : '>');
  const equal = ({ value }: Term, at: number): Predicate =>
    position[at] === null ? sql`${value} is null` : sql`${value} = ${operand(at)}`;
  const past = (term: Term, at: number): Predicate => {
    if (position[at] === null) return side === 'after' ? sql`1 = 0` : sql`${term.value} is not null`;
    const further: Predicate = sql`${term.value} ${sql.raw(sign(term))} ${operand(at)}`;
    return side === 'after' && term.nullable ? any([further, sql`${term.value} is null`]) : further;
  };

  const [first] = terms as [Term];
  // Implied by the rest, but in a form with which an index can start at the position.
  const seek =
    !first.nullable &&
    position[0] !== null &&
    sql<boolean>`${first.value} ${sql.raw(`${sign(first)}=`)} ${operand(0)}`;
  return all([seek, any(terms.map((term, at) => all([...terms.slice(0, at).map(equal), past(term, at)])))]);
}
