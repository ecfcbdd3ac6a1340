import { didYouMean } from 'drupelet';
import type { Model } from 'drupelet/content';
import type { Settings } from './settings.js';

type Locate = (path: readonly string[]) => string;

/** A misspelt name would leave exposed what was meant to be hidden, so each must be in the model. */
export function checkSettings(model: Model, { entityTypes }: Settings, locate: Locate): string[] {
  const problems: string[] = [];
  const known = <T>(
    table: Readonly<Record<string, T>> | undefined,
    names: ReadonlySet<string>,
    noun: string,
    path: readonly string[],
  ): [string, T][] =>
    Object.entries(table ?? {}).filter(([name, choice]) => {
      const place = locate([...path, name]);
      const isFlag = typeof choice === 'boolean' || Object.keys(choice as object).join() === 'exposed';
      if (name === '*' && !isFlag) problems.push(`${place}: must be true or false.`);
      if (name !== '*' && !names.has(name))
        problems.push(`${place}: there is no such ${noun}.${didYouMean(name, names)}`);
      return names.has(name);
    });

  const types = [...model.entityTypes.values()].filter(({ id, configTag }) => !configTag || id === 'menu');
  const ids = new Set(types.map(({ id }) => id));
  for (const [id, choices] of known(entityTypes, ids, 'entity type', ['entityTypes'])) {
    const type = model.type(id);
    const path = ['entityTypes', id];
    if (type.configTag && Object.keys(choices).length > 1)
      problems.push(`${locate(path)}: must be true or false.`);
    const all = [type.baseFields, ...[...type.bundles.values()].map(({ fields }) => fields)];
    known(choices.fields, new Set(all.flatMap((fields) => [...fields.keys()])), 'field', [...path, 'fields']);

    const bundles = new Set(type.keys.bundle ? type.bundles.keys() : []);
    for (const [bundle, { fields }] of known(choices.bundles, bundles, 'bundle', [...path, 'bundles'])) {
      const below = [...path, 'bundles', bundle, 'fields'];
      for (const [name] of known(fields, new Set(type.bundles.get(bundle)!.fields.keys()), 'field', below)) {
        if (type.baseFields.has(name))
          problems.push(
            `${locate([...below, name])}: all bundles share this base field. Set it in entityTypes.${id}.fields.`,
          );
      }
    }
  }
  return problems;
}
