import { type App, ConfigurationError, defineSchema } from 'drupelet';
import { isAbstractType, isInterfaceType, isIntrospectionType, isObjectType } from 'graphql';
import { catalogOf } from './catalog.js';
import { compileField } from './compile/fields.js';
import type { Compilation } from './compile/links.js';
import { compileDefaults, compileTypeResolver } from './compile/types.js';
import { withDeclarations } from './declarations.js';
import { readSchemaFiles } from './files.js';

declare module 'drupelet' {
  interface ServerSettings {
    /** For the `directable` schema: SDL files, folders, globs, or a graphql-config file that lists them. */
    readonly schemaDefinition?: string | readonly string[];
  }
}

/** Mistakes that an extension's resolver would put right, and so can be told only when all have registered. */
export class LateChecks {
  readonly checks: (() => string | undefined)[] = [];

  run(): void {
    const problems = this.checks.splice(0).flatMap((check) => check() ?? []);
    if (problems.length > 0) throw new ConfigurationError(problems);
  }
}

export const directable = defineSchema({
  id: 'directable',
  description: 'A schema whose resolvers are written as directives in its SDL.',
  settings: ['schemaDefinition'],
  sdl: ({ app, server, settings }) =>
    withDeclarations(readSchemaFiles(server, settings.schemaDefinition), catalogOf(app)),

  registerResolvers(registry, _builder, { app, schema }) {
    const compilation: Compilation = {
      app,
      schema,
      catalog: catalogOf(app),
      modules: modulesOf(app),
      problems: [],
    };
    const types = Object.values(schema.getTypeMap()).filter((type) => !isIntrospectionType(type));
    const defaults = compileDefaults(types, compilation);
    // The names come from the user's SDL, whatever `drupelet types` has declared.
    const add = registry.addFieldResolver.bind(registry) as (
      type: string,
      field: string,
      resolver: unknown,
    ) => void;

    for (const type of types) {
      const typeResolver = isAbstractType(type) && compileTypeResolver(type, compilation);
      if (typeResolver) registry.addTypeResolver(type.name, typeResolver);
      if (!isObjectType(type) && !isInterfaceType(type)) continue;
      for (const field of Object.values(type.getFields())) {
        const compiled = compileField(type, field, defaults, compilation);
        if (!compiled) continue;
        add(type.name, field.name, compiled.resolver);
        if (!compiled.doubt) continue;
        const users = isObjectType(type) ? [type] : schema.getPossibleTypes(type);
        const isUsed = (): boolean =>
          users.some(
            (user) => registry.getFieldResolverWithInheritance(user, field.name) === compiled.resolver,
          );
        app.get(LateChecks).checks.push(() => (isUsed() ? compiled.doubt : undefined));
      }
    }
    if (compilation.problems.length > 0) throw new ConfigurationError(compilation.problems);
  },
});

function modulesOf(app: App): Set<string> {
  return new Set(app.producers.map(({ module }) => module));
}
