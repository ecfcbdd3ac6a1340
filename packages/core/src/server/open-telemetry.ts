import type { Span } from '@opentelemetry/api';
import type { OperationEvent, OperationListener } from './request.js';

/** A span for each operation, with one below it for each run of a producer. None if the API is not installed. */
export async function openTelemetryListener(): Promise<OperationListener | undefined> {
  const api = await import('@opentelemetry/api').catch(() => undefined);
  if (!api) return undefined;
  const { context, SpanStatusCode, trace } = api;
  const spans = new WeakMap<OperationEvent, Span>();

  return {
    // Many libraries bring the API along. Until an SDK is registered, operations should not pay for it.
    isActive() {
      const provider = trace.getTracerProvider() as { getDelegateTracer?(name: string): unknown };
      return !provider.getDelegateTracer || provider.getDelegateTracer('drupelet') !== undefined;
    },
    trace(event) {
      const { server, type, name } = event;
      const tracer = trace.getTracer('drupelet');
      const attributes = {
        'drupelet.server': server,
        'graphql.operation.type': type,
        'graphql.operation.name': name,
      };
      const operation = tracer.startSpan(name ? `${type} ${name}` : type, { attributes });
      spans.set(event, operation);
      if (!operation.isRecording()) return undefined;
      const below = trace.setSpan(context.active(), operation);
      return (producer, field, calls) => {
        const span = tracer.startSpan(
          producer,
          { attributes: { 'drupelet.field': field, 'drupelet.calls': calls } },
          below,
        );
        return () => span.end();
      };
    },
    after(event, { errors }) {
      if (errors) spans.get(event)?.setStatus({ code: SpanStatusCode.ERROR });
      spans.get(event)?.end();
    },
  };
}
