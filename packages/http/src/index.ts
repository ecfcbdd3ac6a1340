export { createHandler } from './handler.js';
export { createListener } from './listener.js';
export { serve, type ServeOptions, type Serving } from './serve.js';
