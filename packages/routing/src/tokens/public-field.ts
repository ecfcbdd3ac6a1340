import { type Account, type App, createAccount, type Field } from 'drupelet';

const anonymous = createAccount({ id: 0 });

/**
 * A field that sees what the public sees, whoever is asking. Its loads are batched, and its cache tags recorded,
 * with those of the field that it is made from.
 *
 * @param onTags Also hears of each cache tag.
 */
export function publicField(app: App, field: Field, onTags?: (tags: readonly string[]) => void): Field {
  const account: Account = app.withRolePermissions(anonymous);
  const own: Partial<Field> = {
    account,
    hasPermission: (permission) => account.hasPermission(permission),
    addCacheTags: (tags) => (onTags?.(tags), field.addCacheTags(tags)),
  };
  return new Proxy(field, {
    get(_target, name: keyof Field) {
      const value: unknown = Reflect.get(own, name) ?? Reflect.get(field, name);
      return typeof value === 'function' ? (value.bind(field) as unknown) : value;
    },
  });
}
