import { writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { type App, ConfigurationError, type InputDefinition } from 'drupelet';
import { type GraphQLSchema, isInterfaceType, isObjectType, isUnionType, printSchema } from 'graphql';
import { describeFailure } from '../failure.js';
import { appCommand, type AppFlags, print, withApp } from '../with-app.js';

interface Report {
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
  /** By server, then type. */
  readonly missingResolvers: Readonly<Record<string, Record<string, string[]>>>;
}

export function addInspectCommands(program: Command): void {
  appCommand(program, 'schema', "Print a server's schema as SDL").action((flags: AppFlags) =>
    withApp(flags, (app) => print(printSchema(app.server(flags.server).schema))),
  );

  appCommand(program, 'producers', 'List the data producers and their inputs')
    .option('--json', 'print [{ id, consumes, produces }]')
    .action((flags: AppFlags & { json?: boolean }) =>
      withApp(flags, ({ producers }) => {
        if (!flags.json) return print(producers.map(describeProducer).join('\n'));
        print(
          JSON.stringify(
            producers.map(({ id, consumes = {}, produces = 'any' }) => ({ id, consumes, produces })),
            null,
            2,
          ),
        );
      }),
    );

  appCommand(
    program,
    'explain <Type.field>',
    "Draw a field's resolver, with the module that registered it",
  ).action((field: string, flags: AppFlags) =>
    withApp(flags, (app) => print(app.server(flags.server).explain(field))),
  );

  appCommand(program, 'validate', 'Check the app; exit with 1 if it has a mistake')
    .option('--strict', 'also fail on warnings, and on fields that have no resolver')
    .option('--json', 'print { valid, errors, warnings, missingResolvers }')
    .action(async (flags: AppFlags & { strict?: boolean; json?: boolean }) => {
      const report = await withApp(flags, (app) => validate(app, flags)).catch((error: unknown): Report => ({
        errors: error instanceof ConfigurationError ? error.problems : [describeFailure(error)],
        warnings: [],
        missingResolvers: {},
      }));
      const missing = Object.entries(report.missingResolvers).flatMap(([server, types]) =>
        Object.entries(types).map(
          ([type, fields]) =>
            `no resolver (${server}): ${fields.map((field) => `${type}.${field}`).join(', ')}`,
        ),
      );
      const valid =
        report.errors.length === 0 && !(flags.strict && missing.length + report.warnings.length > 0);
      const lines = [
        ...report.errors.map((error) => `error: ${error}`),
        ...report.warnings.map((warning) => `warning: ${warning}`),
        ...missing,
      ];
      print(
        flags.json
          ? JSON.stringify({ valid, ...report }, null, 2)
          : [...lines, valid ? 'The app is valid.' : 'The app is not valid.'].join('\n'),
      );
      if (!valid) process.exitCode = 1;
    });

  appCommand(program, 'types', 'Print the declarations that make addFieldResolver check its names')
    .option('-o, --out <file>', 'write them to a file, such as drupelet-schema.d.ts')
    .action((flags: AppFlags & { out?: string }) =>
      withApp(flags, (app) => {
        const text = declarations(app.server(flags.server).schema);
        if (flags.out) writeFileSync(flags.out, `${text}\n`);
        else print(text);
      }),
    );
}

function validate(app: App, { server }: AppFlags): Report {
  const servers = server === undefined ? app.servers : [app.server(server)];
  return {
    errors: [],
    warnings: app.warnings,
    missingResolvers: Object.fromEntries(servers.map((one) => [one.name, one.getMissingResolvers()])),
  };
}

function describeProducer({ id, description, consumes = {}, produces }: App['producers'][number]): string {
  const input = ([name, { type, multiple, required, default: fallback }]: [
    string,
    InputDefinition,
  ]): string =>
    `${name}${required === false ? '?' : ''}: ${type}${multiple ? '[]' : ''}${fallback === undefined ? '' : ` = ${JSON.stringify(fallback)}`}`;
  return `${id}(${Object.entries(consumes).map(input).join(', ')})${produces ? `: ${produces}` : ''}${description ? `\n    ${description}` : ''}`;
}

function declarations(schema: GraphQLSchema): string {
  const types = Object.values(schema.getTypeMap()).flatMap((type) => {
    if (isUnionType(type)) return `    ${type.name}: Record<never, never>;`;
    if ((!isObjectType(type) && !isInterfaceType(type)) || type.name.startsWith('__')) return [];
    const fields = Object.values(type.getFields()).map(
      ({ name, args }) =>
        `      ${name}: ${args.map((argument) => `'${argument.name}'`).join(' | ') || 'never'};`,
    );
    return [`    ${type.name}: {`, ...fields, '    };'];
  });
  return [
    '// Written by `drupelet types`. Run it again when the schema changes.',
    "import 'drupelet';",
    '',
    "declare module 'drupelet' {",
    '  interface SchemaTypes {',
    ...types,
    '  }',
    '}',
  ].join('\n');
}
