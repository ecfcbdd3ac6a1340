import { once } from 'node:events';
import { describeFailure } from '../failure.js';
import { greeting, serveUntil } from '../serving.js';

/* One version of the app, on a port of its own. It ends when its supervisor lets go of it. */

const [file, publicUrl] = process.argv.slice(2) as [string, string];
process.on('SIGINT', () => {});
try {
  await serveUntil(file, { port: 0 }, once(process, 'disconnect'), (app, url) =>
    process.send!({ url, greeting: greeting(app, publicUrl) }),
  );
  process.exit(0);
} catch (error) {
  process.stderr.write(`${describeFailure(error)}\n`, () => process.exit(1));
}
