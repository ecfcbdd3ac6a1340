export interface Workload {
  readonly operationName: 'One' | 'List' | 'Nested';
  readonly query: string;
  readonly variables: Readonly<Record<string, number>>;
}

const FIELDS = 'id title summary published author { id name } tags { id name }';

export const one: Workload = {
  operationName: 'One',
  query: `query One($id: Int!) { article(id: $id) { ${FIELDS} } }`,
  variables: { id: 1 },
};

export function list(limit: number): Workload {
  const query = `query List($limit: Int!) { articles(limit: $limit) { ${FIELDS} } }`;
  return { operationName: 'List', query, variables: { limit } };
}

export function nested(limit: number): Workload {
  const query = `query Nested($limit: Int!) { articles(limit: $limit) { id title related { ${FIELDS} } } }`;
  return { operationName: 'Nested', query, variables: { limit } };
}

/** A document that differs for each `n`, and has an answer of its own. */
export function distinct(n: number): string {
  return `{ a${n}: article(id: ${(n % 10_000) + 1}) { title author { name } } }`;
}
