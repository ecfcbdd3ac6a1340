import { type App, ConfigurationError } from 'drupelet';
import { Kind, parse, print } from 'graphql';
import { contentDirectives } from './built-in/content.js';
import { routingDirectives } from './built-in/routing.js';
import { structuralDirectives } from './built-in/structure.js';
import { valueDirectives } from './built-in/values.js';
import { Directive, type DirectiveDefinition } from './definition.js';

export type Catalog = ReadonlyMap<string, DirectiveDefinition>;

const EVERYWHERE = ['FIELD_DEFINITION', 'SCALAR', 'UNION', 'ENUM', 'INTERFACE', 'OBJECT'];

/** The built-in directives and those of the app's modules, by name. */
export function catalogOf(app: App): Catalog {
  const all = [...valueDirectives, ...contentDirectives, ...routingDirectives, ...app.getAll(Directive)];
  const catalog = new Map<string, DirectiveDefinition>();
  for (const { definition } of all) {
    if (!definition) throw new ConfigurationError('A directive must be made with defineDirective().');
    if (definition.build && definition.resolve)
      throw new ConfigurationError(`Directive "@${definition.id}" has both "build" and "resolve". Give one.`);
    catalog.set(definition.id, definition);
  }
  for (const { definition } of structuralDirectives) {
    if (catalog.has(definition.id))
      throw new ConfigurationError(`"@${definition.id}" shapes every chain, and cannot be replaced.`);
    catalog.set(definition.id, definition);
  }
  return catalog;
}

export function printDirective(definition: DirectiveDefinition): string {
  const { id, description, arguments: types = {}, locations = EVERYWHERE } = definition;
  const list = Object.entries(types).map(([name, type]) => `${name}: ${type}`);
  const comment = description ? `${print({ kind: Kind.STRING, value: description, block: true })}\n` : '';
  const text = `directive @${id}${list.length > 0 ? `(${list.join(', ')})` : ''} repeatable on ${locations.join(' | ')}`;
  try {
    parse(text);
  } catch (cause) {
    throw new ConfigurationError(
      `Directive "@${id}" cannot be declared as \`${text}\`. ${(cause as Error).message}`,
    );
  }
  return comment + text;
}

/** The declarations of an app's directives as SDL, for editors; with `ids`, of those alone. */
export function printDirectives(app: App, ids?: readonly string[]): string {
  return [...catalogOf(app).values()]
    .filter(({ id }) => ids?.includes(id) ?? true)
    .sort((a, b) => (a.id < b.id ? -1 : 1))
    .map(printDirective)
    .join('\n\n');
}
