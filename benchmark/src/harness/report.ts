import { ratioOf, type Summaries } from './turns.js';

export const whole = (value: number): string => Math.round(value).toLocaleString('en');
export const percent = (share: number): string => `${Math.round(share * 100)}%`;
export const megabytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(1)} MB`;
export const times = (ratio: number): string => `${ratio.toFixed(2)} ×`;

/** A missed target also makes the run end with a failure. */
export function verdict(target: string, isMet: boolean): string {
  if (!isMet) process.exitCode = 1;
  return `${target}: ${isMet ? 'met' : 'MISSED'}`;
}

/** Prints a Markdown table. The first row is its head. */
export function printTable(title: string, rows: readonly (readonly string[])[]): void {
  const widths = rows[0]!.map((_cell, at) => Math.max(3, ...rows.map((row) => row[at]!.length)));
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell, at) => cell.padEnd(widths[at]!)).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  console.log(`\n${title}\n\n${rows.toSpliced(1, 0, rule).map(line).join('\n')}`);
}

/** Compares the first contestant with each other one. `targets` are the least ratios, by the other's name. */
export function printRates(
  title: string,
  rates: Summaries,
  targets: Readonly<Record<string, number>> = {},
): void {
  const [subject, own] = Object.entries(rates)[0]!;
  printTable(title, [
    ['Contestant', 'Per second', 'Spread', `${subject} is`, 'Target'],
    ...Object.entries(rates).map(([name, rate]) => {
      const [ratio, target] = [ratioOf(own, rate), targets[name]];
      return [
        name,
        whole(rate.median),
        percent(rate.spread),
        name === subject ? '' : times(ratio),
        target === undefined ? '' : verdict(`${target} ×`, ratio >= target),
      ];
    }),
  ]);
}
