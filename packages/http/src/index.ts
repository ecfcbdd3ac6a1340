export { createHandler } from './handler.js';
export { serve, type ServeOptions, type Serving } from './serve.js';
