export { executeDataProducer, type ProducerOptions } from './producer.js';
export { getQueryFromFile } from './query-file.js';
export { type ExpectedMetadata, setUpSchema, type TestOptions, type TestSchema } from './test-schema.js';
