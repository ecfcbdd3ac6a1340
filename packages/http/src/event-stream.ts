import type { GraphQLRequest, Server } from 'drupelet';
import { print } from 'graphql-sse';

/** Proxies drop a connection that stays silent. */
const PING_MILLISECONDS = 12_000;

const REVOKED = {
  errors: [{ message: 'The credentials or permissions of this subscription have changed.' }],
};

/**
 * Streams an operation in the "distinct connections" mode of the graphql-sse protocol.
 *
 * @param isStillAllowed Asked before each event, because a stream can outlive an account's rights.
 */
export function eventStream(
  server: Server,
  request: GraphQLRequest & { readonly signal: AbortSignal },
  isStillAllowed: () => Promise<boolean>,
  headers: Readonly<Record<string, string>>,
): Response {
  const cancelled = new AbortController();
  const answers = server.subscribe({
    ...request,
    signal: AbortSignal.any([request.signal, cancelled.signal]),
  });
  const encoder = new TextEncoder();
  let pings: NodeJS.Timeout;

  const body = new ReadableStream<Uint8Array>(
    {
      start(stream) {
        const ping = (): void => stream.enqueue(encoder.encode(':\n\n'));
        pings = setInterval(ping, PING_MILLISECONDS).unref();
        ping();
      },
      async pull(stream) {
        const { done, value } = await answers.next();
        const allowed = done || (await isStillAllowed());
        if (cancelled.signal.aborted) return;
        if (!done)
          stream.enqueue(
            encoder.encode(`event: next\ndata: ${allowed ? value.text : JSON.stringify(REVOKED)}\n\n`),
          );
        if (!done && allowed) return;
        // A stream that ends without "complete", as when the server stops, tells the client to connect again.
        if (!request.signal.aborted) stream.enqueue(encoder.encode(print({ event: 'complete', data: null })));
        clearInterval(pings);
        stream.close();
        await answers.return();
      },
      cancel() {
        clearInterval(pings);
        cancelled.abort();
        void answers.return();
      },
    },
    // Room for the first ping and one event, so that the subscription starts before the client reads.
    { highWaterMark: 2 },
  );
  return new Response(body, {
    headers: {
      ...headers,
      'content-type': 'text/event-stream; charset=utf-8',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
    },
  });
}
