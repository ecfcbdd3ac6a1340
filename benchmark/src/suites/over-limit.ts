import { createJiti } from 'jiti';

export interface OverLimit {
  readonly name: string;
  readonly body: string;
  readonly headers?: object;
  readonly refusal: RegExp;
}

const TESTED = new URL('../../../../packages/http/test/hostile-queries.ts', import.meta.url);
const TOO_MANY_VALUES = /more than 2000000 values/;

/** The inputs of the HTTP tests, and some that are too heavy for those. */
export async function overLimitInputs(): Promise<OverLimit[]> {
  const { hostileQueries } = await createJiti(import.meta.url).import<{
    hostileQueries: [string, unknown, RegExp][];
  }>(TESTED.href);
  const multiplying = (field: string): object => ({
    query: `${`{ ${field} `.repeat(12)}{ echo ${'}'.repeat(13)}`,
  });
  const json = (name: string, body: unknown, refusal: RegExp): OverLimit => ({
    name,
    body: typeof body === 'string' ? body : JSON.stringify(body),
    refusal,
  });
  return [
    ...hostileQueries.map((input) => json(...input)),
    json(
      'single objects that multiply',
      { query: `${'{ list '.repeat(5)}${'{ self '.repeat(20)}{ echo ${'}'.repeat(26)}` },
      TOO_MANY_VALUES,
    ),
    json('batched loads that multiply', multiplying('loaded'), TOO_MANY_VALUES),
    {
      ...json('a large body of undeclared length', { query: ' '.repeat(3e6) }, /larger than/),
      headers: { 'transfer-encoding': 'chunked' },
    },
    upload('a large upload', ['x'.repeat(21 * 2 ** 20)], /files are larger than/),
    upload('thousands of files', Array<string>(20_000).fill('x'), /more than 1000 parts/),
  ];
}

function upload(name: string, files: readonly string[], refusal: RegExp): OverLimit {
  const part = (disposition: string, content: string): string =>
    `--part\r\ncontent-disposition: form-data; ${disposition}\r\n\r\n${content}\r\n`;
  const parts = [
    part('name="operations"', '{"query":"{ echo }"}'),
    ...files.map((content, at) => part(`name="${at}"; filename="${at}.txt"`, content)),
  ];
  return {
    name,
    body: `${parts.join('')}--part--\r\n`,
    headers: { 'content-type': 'multipart/form-data; boundary=part' },
    refusal,
  };
}
