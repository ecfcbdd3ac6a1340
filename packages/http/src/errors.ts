/** A request that is turned away before any operation runs. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }

  /** `errors` is what GraphQL clients look for, and `message` what Drupal's do. */
  toResponse(headers: Readonly<Record<string, string>> = {}): Response {
    const { message, status } = this;
    return new Response(
      JSON.stringify({ message, errors: [{ message, extensions: { category: 'request' } }] }),
      {
        status,
        headers: {
          'content-type': 'application/json; charset=utf-8',
          'cache-control': 'no-store',
          ...headers,
          ...this.headers,
        },
      },
    );
  }
}
