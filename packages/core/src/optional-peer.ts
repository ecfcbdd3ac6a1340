import { ConfigurationError } from './problems.js';

/**
 * Loads an optional dependency on first use. If it is missing, the error gives the command that installs it.
 *
 * @example
 * await optionalPeer('sharp', 'Image styles', () => import('sharp'));
 */
export async function optionalPeer<T>(name: string, feature: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code !== 'ERR_MODULE_NOT_FOUND' || !message.includes(`'${name}'`)) throw cause;
    throw new ConfigurationError(`${feature}: the package "${name}" is missing. Run: npm install ${name}`, {
      cause,
    });
  }
}
