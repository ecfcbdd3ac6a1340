import type { Settings } from '../settings.js';

const TIMEOUT_MILLISECONDS = 10_000;

/** The rest of a webhook's URL is its secret, so messages and pages show only this. */
export function hostOf(url: string): string {
  return new URL(url).host;
}

/** `fetch` refuses a URL with credentials, so they go into a header. */
function request(
  address: string | URL,
  init: Omit<RequestInit, 'headers'> & { headers?: Record<string, string> },
): Promise<Response> {
  const url = new URL(address);
  const headers: Record<string, string> = { 'user-agent': 'CMS', ...init.headers };
  if (url.username || url.password) {
    headers.authorization = `Basic ${Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64')}`;
    url.username = url.password = '';
  }
  const timeout = AbortSignal.timeout(TIMEOUT_MILLISECONDS);
  return fetch(url, {
    ...init,
    headers,
    signal: init.signal ? AbortSignal.any([init.signal, timeout]) : timeout,
  });
}

/** A redirect is a failure: following one would turn the POST into a GET. */
export async function callWebhook(url: string, payload: unknown, signal?: AbortSignal): Promise<void> {
  const headers = { 'content-type': 'application/json' };
  const response = await request(url, {
    method: 'POST',
    headers,
    body: JSON.stringify(payload),
    redirect: 'manual',
    signal,
  }).catch((error: Error & { cause?: { code?: string } }) => {
    throw new Error(
      `The webhook at ${hostOf(url)} cannot be reached: ${error.cause?.code ?? error.message}.`,
      { cause: error },
    );
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`The webhook at ${hostOf(url)} answered with status ${response.status}.`);
}

/** The id in the deployed site's `build.json`; null without a `buildUrl`, or if it cannot be read. */
export async function deployedBuildId({
  buildUrl,
  buildUrlPassword: password,
}: Settings): Promise<number | null> {
  if (buildUrl === undefined) return null;
  const url = new URL(buildUrl);
  url.pathname = url.pathname.replace(/\/*$/, '/build.json');
  try {
    let response = await request(url, {});
    if (response.status === 401 && password !== undefined) {
      await response.body?.cancel();
      response = await request(url, { method: 'POST', body: new URLSearchParams({ password }) });
    }
    const { drupalBuildId } = (await response.json()) as { drupalBuildId?: unknown };
    return response.ok && typeof drupalBuildId === 'number' ? drupalBuildId : null;
  } catch {
    return null;
  }
}
