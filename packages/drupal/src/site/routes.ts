import { type Data, list, record, text } from '../php/values.js';
import type { Source } from '../source/source.js';

export interface Route {
  readonly name: string;
  /** With placeholders, such as `/contact/{contact_form}`. */
  readonly path: string;
  /** The path, then each shorter form that leaves out a placeholder with a default. */
  readonly forms: readonly string[];
  readonly defaults: Data;
  readonly requirements: Data;
}

/** The routes that a browser can get a page from, by name. */
export async function readRoutes(source: Source): Promise<Map<string, Route>> {
  const routes: Route[] = [];
  for (const row of await source.select('router')) {
    const [name, path] = [text(row.name)!, text(row.path) ?? '/'];
    const route = record(source.decode(row.route, `the route "${name}"`));
    const [defaults, requirements, methods] = [
      record(route.defaults),
      record(route.requirements),
      list(route.methods),
    ];
    if (
      (methods.length > 0 && !methods.includes('GET')) ||
      !(text(requirements._format) ?? 'html').includes('html')
    )
      continue;
    const forms = [path];
    for (let found; (found = /^(.+)\/\{(\w+)\}$/.exec(forms.at(-1)!)) && found[2]! in defaults;)
      forms.push(found[1]!);
    routes.push({ name, path, forms, defaults, requirements });
  }
  return new Map(routes.sort((a, b) => (a.name < b.name ? -1 : 1)).map((route) => [route.name, route]));
}

/** Undefined if a placeholder has neither a value nor a default. */
export function pathOf({ forms }: Route, parameters: Data): string | undefined {
  return forms
    .map((form) =>
      form.replace(/\{(\w+)\}/g, (placeholder, name: string) => text(parameters[name]) ?? placeholder),
    )
    .find((path) => !path.includes('{'));
}
