import { createApp } from 'drupelet';
import { serve } from 'drupelet/http';
import { blog } from '../blog/module.js';

export async function listen(): Promise<string> {
  const caching = process.argv[2] === 'caching';
  const app = await createApp({ modules: [blog], servers: { main: { schema: 'blog', caching } } });
  return `${(await serve(app, { port: 0 })).url}/graphql`;
}
