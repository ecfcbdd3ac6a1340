import type { Filter, Sort } from 'drupelet/content';
import { GraphQLError } from 'graphql';

type Maybe<T> = T | null | undefined;
type Arity = 'unary' | 'range' | 'null' | 'list';

/** Each `QueryOperator`, with its spelling in an entity query. */
export const OPERATORS = {
  EQUAL: ['=', 'unary'],
  NOT_EQUAL: ['<>', 'unary'],
  SMALLER_THAN: ['<', 'unary'],
  SMALLER_THAN_OR_EQUAL: ['<=', 'unary'],
  GREATER_THAN: ['>', 'unary'],
  GREATER_THAN_OR_EQUAL: ['>=', 'unary'],
  LIKE: ['LIKE', 'unary'],
  NOT_LIKE: ['NOT LIKE', 'unary'],
  IN: ['IN', 'list'],
  NOT_IN: ['NOT IN', 'list'],
  BETWEEN: ['BETWEEN', 'range'],
  NOT_BETWEEN: ['NOT BETWEEN', 'range'],
  IS_NULL: ['IS NULL', 'null'],
  IS_NOT_NULL: ['IS NOT NULL', 'null'],
} as const satisfies Record<string, readonly [string, Arity]>;

const ARITIES = {
  unary: [1, 'Unary operators must be associated with a single value'],
  range: [2, 'Range operators must require exactly two values'],
  null: [0, 'Null operators must not be associated with a filter value'],
} as const;

interface ConditionInput {
  readonly field: string;
  readonly value?: Maybe<readonly Maybe<string>[]>;
  readonly operator?: Maybe<keyof typeof OPERATORS>;
  readonly language?: Maybe<string>;
  readonly enabled?: Maybe<boolean>;
}

export interface FilterInput {
  readonly conditions?: Maybe<readonly Maybe<ConditionInput>[]>;
  readonly groups?: Maybe<readonly Maybe<FilterInput>[]>;
  readonly conjunction?: Maybe<'AND' | 'OR'>;
}

/** Gives back a path that a client may use, or throws. */
export type Allow = (path: string, use: 'filter' | 'sort') => string;

/** One filter, or none for a group that has nothing in it. */
export function toFilters(group: Maybe<FilterInput>, allow: Allow): Filter[] {
  const parts = [
    ...(group?.conditions ?? []).flatMap((one) =>
      one && one.enabled !== false ? toCondition(one, allow) : [],
    ),
    ...(group?.groups ?? []).flatMap((inner) => toFilters(inner, allow)),
  ];
  if (parts.length < 2) return parts;
  return [group?.conjunction === 'OR' ? { or: parts } : { and: parts }];
}

export function toSorts(sorts: readonly Sort[], allow: Allow): Sort[] {
  return sorts.map(({ field, direction, language }) => ({
    field: allow(field, 'sort'),
    direction: direction ?? 'DESC',
    language,
  }));
}

function toCondition({ field, value, operator: given, language }: ConditionInput, allow: Allow): Filter {
  const values = value?.filter((item) => typeof item === 'string') ?? [];
  if (!given && values.length === 0)
    throw new GraphQLError(`Missing value and operator in filter for '${field}'.`);
  const [operator, arity] = OPERATORS[given ?? (values.length === 1 ? 'EQUAL' : 'IN')];
  if (arity !== 'list' && values.length !== ARITIES[arity][0])
    throw new GraphQLError(`${ARITIES[arity][1]} (field '${field}').`);
  return { field: allow(field, 'filter'), value: arity === 'unary' ? values[0] : values, operator, language };
}
