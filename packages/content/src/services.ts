import {
  App,
  Authenticator,
  CacheStore,
  HttpRoute,
  InvalidationSource,
  Logger,
  type Module,
  ReadinessCheck,
  RoleProvider,
} from 'drupelet';
import { Access } from './access/access.js';
import { GuardedWrites } from './access/guarded-writes.js';
import { AccessHook } from './access/hook.js';
import { ChangeLog } from './changes/change-log.js';
import { ComputedField } from './entities/computed-field.js';
import { Entities } from './entities/entities.js';
import { Fields } from './entities/fields.js';
import { Kinds } from './entities/kinds.js';
import { EntityLoader } from './entities/loader.js';
import { EntityHook } from './entities/writes.js';
import { Files } from './files/files.js';
import { ImageStyles } from './files/image-styles.js';
import { fileRoute } from './files/routes.js';
import { FileUpload } from './files/uploads.js';
import { defaultLayoutField } from './layouts/producers.js';
import type { FieldDefinition } from './model/definitions.js';
import { ModelExtension } from './model/extension.js';
import { Model } from './model/model.js';
import type { ContentOptions } from './options.js';
import { Vocabularies } from './producers/taxonomy.js';
import { Queries } from './query/queries.js';
import { Database } from './storage/database.js';
import { EntityRenderer, PlainRenderer } from './text/renderer.js';
import { TextFormats } from './text/text-formats.js';
import { UserAuthenticator } from './users/authenticator.js';
import { Mailer, SmtpMailer } from './users/mailer.js';
import { PasswordReset } from './users/password-reset.js';
import { Users } from './users/users.js';

type Container = Parameters<NonNullable<Module['services']>>[0];

/**
 * Hooks are looked up on first use, not on construction, so that a hook may itself inject any of these services.
 * The exceptions are model extensions and computed fields, which the model is built from.
 */
export function bindServices(container: Container, options: ContentOptions): void {
  const app = container.get(App);
  const get = app.get.bind(app);
  const provide = <T>(token: abstract new (...args: never[]) => T, make: () => NoInfer<T>): void =>
    void container.bind<T>(token as new () => T).toDynamicValue(make);

  const computedFields = new Map<FieldDefinition, ComputedField>();
  const computed = (definition: FieldDefinition): ComputedField => {
    if (!computedFields.has(definition)) {
      const fits = ({ name, entityType }: ComputedField): boolean =>
        name === definition.name && (typeof entityType !== 'string' || entityType === definition.entityType);
      computedFields.set(definition, app.getAll(ComputedField).findLast(fits)!);
    }
    return computedFields.get(definition)!;
  };

  container.bind(Database).toConstantValue(new Database(options.database, options.onQuery));
  provide(Model, () => new Model(options.model, app.getAll(ModelExtension), app.getAll(ComputedField)));
  provide(ChangeLog, () => new ChangeLog(get(Database), get(CacheStore), get(Logger)));
  provide(Entities, () => {
    let fields: Fields | undefined;
    const kinds = new Kinds(get(Model), (entity, segments, field) =>
      (fields ??= get(Fields)).follow(entity, segments, field),
    );
    const isWritable = (definition: FieldDefinition): boolean =>
      !definition.computed || computed(definition).writable === true;
    const rules = (): { hooks: EntityHook[]; isWritable: typeof isWritable } => ({
      hooks: app.getAll(EntityHook),
      isWritable,
    });
    return new Entities(kinds, get(Database), rules, async () => void (await get(ChangeLog).pull()));
  });
  provide(EntityLoader, () => new EntityLoader(get(Model), get(Entities)));
  provide(Access, () => new Access(get(Model), get(EntityLoader), () => app.getAll(AccessHook)));
  provide(Queries, () => new Queries(get(Model), get(Database), get(Entities), get(Access)));
  provide(GuardedWrites, () => new GuardedWrites(get(Model), get(Entities), get(Access)));
  provide(TextFormats, () => new TextFormats(get(Model)));
  provide(
    Fields,
    () =>
      new Fields({
        access: get(Access),
        loader: get(EntityLoader),
        formats: get(TextFormats),
        files: get(Files),
        computed,
      }),
  );
  provide(Vocabularies, () => new Vocabularies(get(Entities)));
  provide(EntityRenderer, () => new PlainRenderer(get(Fields), get(Files)));
  provide(ComputedField, () => defaultLayoutField(() => get(Model)));

  provide(Files, () => new Files(options));
  provide(ImageStyles, () => new ImageStyles(get(Model), get(Files)));
  provide(FileUpload, () => new FileUpload(get(Entities), get(Files), get(Logger)));
  provide(HttpRoute, () => fileRoute(app, 'public'));
  provide(HttpRoute, () => fileRoute(app, 'private'));

  provide(Users, () => new Users(get(Entities), get(Database)));
  provide(Authenticator, () => new UserAuthenticator(get(Users), () => app.getAll(Authenticator).length > 1));
  provide(RoleProvider, () => {
    const roles = new Map(Object.entries(get(Model).settings.roles ?? {}));
    return { permissionsOf: (role) => roles.get(role) ?? [] };
  });
  provide(Mailer, () => new SmtpMailer({ from: get(Model).settings.site?.mail, ...options.mail }));
  provide(PasswordReset, () => {
    const texts = { siteName: get(Model).settings.site?.name, url: options.mail?.passwordResetUrl };
    return new PasswordReset({
      entities: get(Entities),
      database: get(Database),
      mailer: get(Mailer),
      logger: get(Logger),
      ...texts,
    });
  });

  provide(InvalidationSource, () => {
    const log = get(ChangeLog);
    return {
      get dataset() {
        return log.site;
      },
      catchUp: () => log.isCurrent(),
      publish: (tags) => get(Entities).transaction((transaction) => transaction.invalidateTags(tags)),
    };
  });
  provide(ReadinessCheck, () => ({ name: 'database', isReady: () => get(ChangeLog).pull() }));
}
