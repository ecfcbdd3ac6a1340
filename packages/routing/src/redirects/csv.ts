import { parse } from 'csv-parse/sync';
import { ConfigurationError } from 'drupelet';

type Column = 'source' | 'target' | 'status' | 'language';

export type CsvRow = { readonly line: number } & Readonly<Record<Column, string>>;

const COLUMNS: readonly Column[] = ['source', 'target', 'status', 'language'];
const HEADINGS: Readonly<Record<Column, RegExp>> = {
  source: /^(redirect)?(source|from|old|origin(al)?|path$|url$)(url|path|uri|address|page)?$/,
  target: /^(redirect)?(target|to|new|destination|redirect)(url|path|uri|address|page)?$/,
  status: /^(http|redirect)?(status|statuscode|code|type)$/,
  language: /^(lang|language|langcode|languagecode|locale)$/,
};
const SEPARATORS = [',', ';', '\t', '|'];

interface Line {
  readonly line: number;
  readonly cells: string[];
}

/** Reads redirects as spreadsheets save them: with any separator, titles, blank rows, and any headings or none. */
export function readRedirectsCsv(text: string, name: string): CsvRow[] {
  const lines = split(text, name).filter(({ cells }) => cells.some(Boolean) && !cells[0]!.startsWith('#'));
  const start = lines.findIndex(({ cells }) => headingsOf(cells) ?? looksLikeData(cells));
  const skipped = start < 0 ? lines : lines.slice(0, start);
  const headings = start < 0 ? undefined : headingsOf(lines[start]!.cells);
  // Above headings anything is a title. Without them, a row of several cells might be a redirect that is misspelled.
  const doubtful = skipped.find(
    ({ cells }) => start < 0 || isPathLike(cells[0]) || (!headings && cells.filter(Boolean).length > 1),
  );
  if (doubtful) {
    throw new ConfigurationError(
      `${name}, row ${doubtful.line}: this is neither a redirect nor headings. Start with the row "source,target,status,language"; the last two are optional.`,
    );
  }

  const offset = lines[start]?.cells.findIndex(Boolean) ?? 0;
  const columns = headings ?? [...new Array<undefined>(offset), ...COLUMNS];
  return lines
    .slice(start + (headings ? 1 : 0))
    .filter(({ cells }) => !headingsOf(cells))
    .map(({ line, cells }) => {
      if (cells.slice(columns.length).some(Boolean)) {
        throw new ConfigurationError(
          `${name}, row ${line}: it has more cells than there are columns. Put quotes around a cell that holds the separator.`,
        );
      }
      const cell = (column: Column): string => cells[columns.indexOf(column)] ?? '';
      // Without headings, a third cell that is no number is the language.
      const isSwapped = !headings && /^[a-z]{2}/i.test(cell('status')) && !/^[a-z]/i.test(cell('language'));
      return {
        line,
        source: cell('source'),
        target: cell('target'),
        status: cell(isSwapped ? 'language' : 'status'),
        language: cell(isSwapped ? 'status' : 'language'),
      };
    });
}

/** Splits by the separator that gives the most rows of two cells or more. */
function split(text: string, name: string): Line[] {
  const declared = /^"?sep=(.)"?\n/i.exec(text);
  const body = declared ? text.slice(declared[0].length - 1) : text;
  let failure: { lines?: number; message: string } | undefined;
  const readings = (declared ? [declared[1]!] : SEPARATORS).map((delimiter): Line[] => {
    try {
      const records = parse(body, {
        delimiter,
        record_delimiter: '\n',
        relax_column_count: true,
        relax_quotes: true,
        ltrim: delimiter !== '\t',
        info: true,
      });
      return (records as unknown as { record: string[]; info: { lines: number } }[]).map(
        ({ record, info }) => ({ line: info.lines, cells: record.map(clean) }),
      );
    } catch (error) {
      failure ??= error as Error;
      return [];
    }
  });
  const score = (lines: Line[]): number =>
    lines.reduce((sum, { cells }) => sum + (headingsOf(cells) ? 1e6 : Number(looksLikeData(cells))), 0);
  const best = readings.reduce((most, lines) => (score(lines) > score(most) ? lines : most));
  if (failure && score(best) === 0)
    throw new ConfigurationError(`${name}, row ${failure.lines}: ${failure.message}.`);
  return best;
}

/** Without surrounding white space of any kind, or the apostrophe that marks a spreadsheet's cell as text. */
function clean(cell: string): string {
  return cell
    .replace(/[\u200B\uFEFF]/g, '')
    .trim()
    .replace(/^'(.*?)'?$/s, '$1')
    .replace(/^="(.*)"$/s, '$1');
}

function headingsOf(cells: readonly string[]): (Column | undefined)[] | undefined {
  if (cells.some(isPathLike)) return undefined;
  const columns = cells.map((cell) =>
    COLUMNS.find((column) => HEADINGS[column].test(cell.toLowerCase().replace(/[^a-z]/g, ''))),
  );
  return columns.includes('source') && columns.includes('target') ? columns : undefined;
}

function isPathLike(cell = ''): boolean {
  return /^(\/|https?:\/\/)/i.test(cell);
}

function looksLikeData(cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  return filled.length > 1 && filled.slice(0, 2).some((cell) => isPathLike(cell) || /^\S+\/\S+$/.test(cell));
}

/** A row in which no cell can run as a spreadsheet's formula. */
export function csvRow(cells: readonly (string | number)[]): string {
  return `${cells
    .map(
      (cell) =>
        `"${String(cell)
          .replace(/^[=+\-@\t\r]/, "'$&")
          .replaceAll('"', '""')}"`,
    )
    .join(',')}\r\n`;
}
