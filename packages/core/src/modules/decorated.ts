const DESCRIPTION = Symbol.for('drupelet.description');

type Decorator = 'DataProducer' | 'Schema' | 'SchemaExtension';
type Class = new (...args: never[]) => object;
type Decorated = { [DESCRIPTION]?: { decorator: Decorator; description: unknown } };

/** Makes a class decorator that only notes a description on the class: nothing is registered by it. */
export function decoratorFor<Description, Target extends Class>(
  decorator: Decorator,
): (description: Description) => <T extends Target>(target: T) => T {
  return (description) => (target) =>
    Object.defineProperty(target, DESCRIPTION, { value: { decorator, description } });
}

/** The description of a plugin in either form: the definition itself, or what its decorator was given. */
export function descriptionOf<Description extends { id: string }>(
  plugin: Description | Class,
  decorator: Decorator,
): Description | undefined {
  if (typeof plugin !== 'function') return typeof plugin?.id === 'string' ? plugin : undefined;
  const noted = Object.hasOwn(plugin, DESCRIPTION) ? (plugin as Decorated)[DESCRIPTION] : undefined;
  return noted?.decorator === decorator ? (noted.description as Description) : undefined;
}
