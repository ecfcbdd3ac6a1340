class PhpObject {
  constructor(
    readonly className,
    readonly properties,
  ) {}
}

/** An object whose properties are protected. */
export const object = (className, properties) => new PhpObject(className, properties);
export const markup = (string, values = {}) =>
  object('Drupal\\Core\\StringTranslation\\TranslatableMarkup', { string, arguments: values, options: [] });

/** As PHP's `serialize()` writes a value. */
export function serialize(value) {
  if (value === null || value === undefined) return 'N;';
  if (typeof value === 'boolean') return `b:${Number(value)};`;
  if (typeof value === 'number') return `${Number.isSafeInteger(value) ? 'i' : 'd'}:${value};`;
  if (typeof value === 'string') return `s:${Buffer.byteLength(value)}:"${value}";`;
  const members = (given, spell) => {
    const entries = Object.entries(given).filter(([, inner]) => inner !== undefined);
    return `${entries.length}:{${entries.map(([key, inner]) => serialize(spell(key)) + serialize(inner)).join('')}}`;
  };
  if (value instanceof PhpObject)
    return `O:${value.className.length}:"${value.className}":${members(value.properties, (key) => `\0*\0${key}`)}`;
  return `a:${members(value, (key) => (/^(0|[1-9]\d{0,8})$/.test(key) ? Number(key) : key))}`;
}
