export type Row = Readonly<Record<string, unknown>>;
export type Parameter = string | number;

/** One read-only snapshot of a database. */
export interface Connection {
  /** `?` stands for each parameter. */
  query(sql: string, parameters?: readonly Parameter[]): Promise<Row[]>;
  tableNames(): Promise<string[]>;
  quote(identifier: string): string;
  /** A text column, as it can be compared and sorted. */
  comparable(column: string): string;
  close(): Promise<void>;
}

export function doubleQuote(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`;
}
