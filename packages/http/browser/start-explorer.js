/* global document, GraphiQL, React, ReactDOM */
const tool = document.getElementById('tool');

const post = (operation, headers, signal) =>
  fetch(tool.dataset.endpoint, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      accept: 'application/json, text/event-stream',
      ...headers,
    },
    body: JSON.stringify(operation),
    signal,
  });

/** A subscription's events, in the form of an observable, which GraphiQL can stop. */
const eventsOf = (response, request) => ({
  subscribe(observer) {
    const read = async () => {
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let rest = '';
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        const lines = (rest + chunk.value).split('\n');
        rest = lines.pop();
        for (const line of lines) if (line.startsWith('data: {')) observer.next(JSON.parse(line.slice(6)));
      }
    };
    read().then(observer.complete, (error) => request.signal.aborted || observer.error(error));
    return { unsubscribe: () => request.abort() };
  },
});

async function fetcher(operation, options) {
  const request = new AbortController();
  const response = await post(operation, options?.headers, request.signal);
  return response.headers.get('content-type').startsWith('text/event-stream')
    ? eventsOf(response, request)
    : response.json();
}

ReactDOM.createRoot(tool).render(
  React.createElement(GraphiQL, { fetcher, defaultQuery: tool.dataset.query }),
);
