import { expect, it } from '@jest/globals';
import { trace } from '@opentelemetry/api';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { defineProducer } from 'drupelet';
import { setUpSchema } from 'drupelet/testing';

it('gives OpenTelemetry a span for the operation, and one below it for each batch', async () => {
  const double = defineProducer({
    id: 'double',
    consumes: { n: { type: 'integer' } },
    batch: (calls) => calls.map(({ n }) => 2 * n),
  });
  const schema = setUpSchema('type Query { doubles: [Int] }', { producers: [double] });
  const b = schema.builder;
  schema.mockResolver(
    'Query',
    'doubles',
    b.compose(b.fromValue([1, 2, 2]), b.map(b.produce(double, { n: b.fromParent() }))),
  );
  await schema.query('{ doubles }');

  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(
    new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
  );
  await schema.query('query Doubles { doubles }').finally(() => trace.disable());
  const [batch, operation, ...others] = exporter.getFinishedSpans();
  expect([operation.name, batch.name, batch.attributes, others]).toEqual([
    'query Doubles',
    'double',
    { 'drupelet.field': 'Query.doubles', 'drupelet.calls': 2 },
    [],
  ]);
  expect(batch.parentSpanContext.spanId).toBe(operation.spanContext().spanId);
});
