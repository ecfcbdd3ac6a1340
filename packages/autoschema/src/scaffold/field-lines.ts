import { type FieldDefinition, isReference } from 'drupelet/content';
import { camelCase, pascalCase } from '../names.js';
import { dataType, quote, scalarOf } from '../sdl.js';
import { block, type Line, line, property } from './lines.js';
import { type NamedType, Names } from './names.js';

/** Writes the fields of the model as SDL, and keeps the item types that they need. */
export class FieldLines {
  readonly #items = new Map<string, { name: string; sdl: string }>();

  constructor(
    private readonly types: ReadonlyMap<string, NamedType>,
    private readonly typeNames: Names,
  ) {}

  get itemTypes(): Iterable<{ name: string; sdl: string }> {
    return this.#items.values();
  }

  /** @param taken The names that the type has already. */
  of(definitions: readonly FieldDefinition[], taken: Names): Line[] {
    // A field that has a name by right comes before one that gets it by losing its prefix.
    const names = new Map(
      definitions
        .toSorted((a, b) => Number(a.name.startsWith('field_')) - Number(b.name.startsWith('field_')))
        .map(({ name }) => [name, taken.take(camelCase(name.replace(/^field_/, '')), camelCase(name))]),
    );
    return definitions.map((definition) => ({
      ...this.#line(names.get(definition.name)!, definition),
      description: definition.description,
    }));
  }

  #line(name: string, definition: FieldDefinition): Line {
    const { name: stored, type, cardinality, mainProperty, properties } = definition;
    const isList = cardinality !== 1;
    const target = type.startsWith('entity_reference') && this.#targetOf(definition);
    if (target) {
      const references = `@resolveEntityReference(field: ${quote(stored)})`;
      return isList
        ? line(name, `[${target}!]!`, references)
        : line(name, target, `${references} @seek(pos: 0)`);
    }
    if (Object.keys(properties).length > 1 || type === 'file_uri') {
      const item = this.#itemType(definition);
      return isList ? line(name, `[${item}!]!`, property(stored)) : line(name, item, property(`${stored}.0`));
    }
    const scalar = scalarOf(definition, mainProperty);
    return isList
      ? line(name, `[${scalar}!]!`, `${property(stored)} @map @prop(key: ${quote(mainProperty)})`)
      : line(name, scalar, property(`${stored}.${mainProperty}`));
  }

  #targetOf(definition: FieldDefinition): string | undefined {
    const target = isReference(definition) ? this.types.get(definition.target) : undefined;
    const [only, ...others] = definition.targetBundles ?? [];
    return (only !== undefined && others.length === 0 && target?.bundles.get(only)) || target?.name;
  }

  #itemType(definition: FieldDefinition): string {
    const { type, properties } = definition;
    const target = isReference(definition) ? this.types.get(definition.target) : undefined;
    const key = JSON.stringify([type, properties, target?.name]);
    if (!this.#items.has(key)) {
      const names = new Names([]);
      const read = (stored: string, as: string): Line => {
        const name = names.take(camelCase(stored));
        return line(name, as, name === stored ? '' : property(stored));
      };
      const lines = Object.keys(properties).map((stored) => read(stored, scalarOf(definition, stored)));
      if (type.startsWith('text')) lines.push(read('processed', 'String'));
      if (type.startsWith('text') && 'summary' in properties) lines.push(read('summary_processed', 'String'));
      if (type === 'file_uri') lines.push(line(names.take('url'), 'String', property('url')));
      if (target) lines.push(line(names.take('entity'), target.name, property('entity')));
      if (target?.definition.id === 'file')
        lines.push(line(names.take('url'), 'String', `${property('entity')} @imageUrl`));
      const name = this.typeNames.take(pascalCase(type, 'item'));
      this.#items.set(key, {
        name,
        sdl: block(`type ${name} ${dataType(`field_item:${type}`)} @default @value`, lines),
      });
    }
    return this.#items.get(key)!.name;
  }
}
