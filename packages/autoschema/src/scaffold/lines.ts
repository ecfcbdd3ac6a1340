import { quote } from '../sdl.js';

/** A field. An implementing type repeats only `head`, and so takes the interface's directives. */
export interface Line {
  readonly head: string;
  readonly directives: string;
  readonly description?: string | undefined;
}

export const line = (name: string, type: string, directives = ''): Line => ({
  head: `${name}: ${type}`,
  directives,
});

export const inherited = ({ head }: Line): Line => ({ head, directives: '' });

export const property = (path: string): string => `@resolveProperty(path: ${quote(path)})`;

export function block(head: string, lines: readonly Line[], description?: string): string {
  const body = lines.flatMap((one) => [
    ...(one.description ? [quote(one.description)] : []),
    `${one.head} ${one.directives}`.trimEnd(),
  ]);
  return `${description ? `${quote(description)}\n` : ''}${head} {\n${body.map((text) => `  ${text}\n`).join('')}}\n`;
}
