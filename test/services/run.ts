// Runs the service tests, and the content and routing suites again on PostgreSQL, around one shared server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startPostgres } from './servers.js';

const postgres = await startPostgres();
const projects = ['--selectProjects', 'services', 'postgres'];
const jest = spawn('npm', ['run', '-s', 'jest', '--', ...process.argv.slice(2), ...projects], {
  stdio: 'inherit',
  env: { ...process.env, POSTGRES_URL: postgres.url },
});
const [code] = await once(jest, 'exit');
await postgres.close();
process.exitCode = code ?? 1;
