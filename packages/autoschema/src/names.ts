/* Drupal's machine names as GraphQL names, by the rules of Drupal GraphQL 3.x. */

const wordsOf = (parts: readonly string[]): string[] =>
  parts.flatMap((part) => part.split(/[^a-zA-Z\d]+/)).filter(Boolean);
const legal = (name: string): string => (/^[a-zA-Z]/.test(name) ? name : `_${name}`);

/** `taxonomy_term`, `tags` → `TaxonomyTermTags` */
export function pascalCase(...parts: string[]): string {
  return legal(
    wordsOf(parts)
      .map((word) => word[0]!.toUpperCase() + word.slice(1))
      .join(''),
  );
}

/** `field_tags` → `fieldTags` */
export function camelCase(...parts: string[]): string {
  return pascalCase(...parts).replace(/^[A-Z]/, (letter) => letter.toLowerCase());
}

/** `pt-br` → `PT_BR` */
export function upperCase(id: string): string {
  return legal(wordsOf([id]).join('_').toUpperCase());
}

export const GRAPHQL_NAME = /^(?!__)[a-zA-Z_]\w*$/;
