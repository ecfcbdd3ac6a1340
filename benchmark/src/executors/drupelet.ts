import { createApp } from 'drupelet';
import { blog } from '../blog/module.js';
import type { Workload } from '../blog/workloads.js';

const app = await createApp({ modules: [blog], servers: { main: { schema: 'blog', caching: false } } });
const server = app.server('main');

export async function answer({ query, variables }: Workload): Promise<string> {
  return JSON.stringify(await server.execute({ query, variables }));
}
