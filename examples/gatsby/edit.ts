import { createApp } from 'drupelet';
import { Entities } from 'drupelet/content';
import config from './drupelet.config.js';

// Changes one page, so that the next Gatsby build has something to fetch.
const app = await createApp(config);
await app.get(Entities).update('node', 2, { title: process.argv[2] ?? 'Brambles' });
await app.close();
