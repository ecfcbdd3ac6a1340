import type { Command } from 'commander';
import { appCommand, type AppFlags, print, withApp } from '../with-app.js';

export function addSeoCommands(program: Command): void {
  const group = program.command('seo').description('Check how search engines see the site');
  appCommand(group, 'audit', 'List missing and duplicate titles and descriptions, and redirects to nowhere')
    .option('--json', 'print [{ kind, path, message }]')
    .option('--strict', 'exit with 1 if there is any')
    .action((flags: AppFlags & { json?: boolean; strict?: boolean }) =>
      withApp(flags, async (app) => {
        const findings = [];
        for await (const finding of (await import('drupelet/seo')).auditSeo(app)) findings.push(finding);
        const lines = [
          ...findings.map(({ path, message }) => `${path}: ${message}`),
          `${findings.length} findings.`,
        ];
        print(flags.json ? JSON.stringify(findings, null, 2) : lines.join('\n'));
        if (flags.strict && findings.length > 0) process.exitCode = 1;
      }),
    );
}
