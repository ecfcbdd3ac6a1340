import { isInterfaceType, isObjectType } from 'graphql';
import { ConfigurationError, didYouMean } from '../problems.js';
import { printResolver } from '../resolvers/print.js';
import type { Assembled } from './assemble.js';
import { typeNames } from './leaves.js';

/** A field's resolver as a tree, with who registered it and what it replaced. */
export function explainField({ schema, registry }: Assembled, coordinate: string): string {
  const [typeName = '', fieldName = ''] = coordinate.split('.');
  const type = schema.getType(typeName);
  if (!isObjectType(type) && !isInterfaceType(type)) {
    const spelling = didYouMean(
      typeName,
      typeNames(schema, (other) => isObjectType(other) || isInterfaceType(other)),
    );
    throw new ConfigurationError(`The schema has no object or interface type "${typeName}".${spelling}`);
  }
  const field = type.getFields()[fieldName];
  if (!field) {
    const spelling = didYouMean(fieldName, Object.keys(type.getFields()));
    throw new ConfigurationError(`Type "${typeName}" has no field "${fieldName}".${spelling}`);
  }

  const heading = `${coordinate}: ${String(field.type)}`;
  const entry = registry.inherited(type, fieldName);
  if (!entry) {
    const fallback = registry.defaultFieldResolver
      ? "runs the registry's default"
      : `reads the parent's "${fieldName}"`;
    return `${heading}\nNo resolver: it ${fallback}.`;
  }
  const owner = [...registry.fields].find(([, fields]) => fields.get(fieldName) === entry)![0];
  const inherited = owner === typeName ? '' : `, inherited from ${owner}`;
  const sections = [`${heading}\nRegistered in ${entry.origin}${inherited}:\n${printResolver(entry.value)}`];
  for (let earlier = entry.replaced; earlier; earlier = earlier.replaced) {
    sections.push(`Replaced, from ${earlier.origin}:\n${printResolver(earlier.value)}`);
  }
  return sections.join('\n\n');
}

/** The fields of object types that have no resolver of their own or of an interface, by type. */
export function missingResolvers(
  { schema, registry }: Assembled,
  ignoreTypes: readonly string[],
): Record<string, string[]> {
  const missing: Record<string, string[]> = {};
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || type.name.startsWith('__') || ignoreTypes.includes(type.name)) continue;
    const fields = Object.keys(type.getFields()).filter((field) => !registry.inherited(type, field));
    if (fields.length > 0) missing[type.name] = fields;
  }
  return missing;
}
