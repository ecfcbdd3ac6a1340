import { cpus, totalmem } from 'node:os';

/** Each is a file of `suites/` that exports `run`. */
const SUITES = ['executor', 'scale', 'http', 'limits', 'start-up', 'store', 'site'];

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !SUITES.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${SUITES.join(', ')}.`);
  process.exit(2);
}

const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${memory}`);
for (const name of asked.length > 0 ? asked : SUITES) {
  const suite = (await import(`./suites/${name}.js`)) as { run(): Promise<void> };
  console.log(`\n## ${name}`);
  await suite.run();
}
