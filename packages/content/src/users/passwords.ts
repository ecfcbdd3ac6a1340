import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { setImmediate as yieldToOthers } from 'node:timers/promises';

const SCRYPT = { N: 2 ** 15, r: 8, p: 3 };
const ALPHABET = './0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
/** Drupal's bound, which keeps an iterated hash from being made to run long. */
const LONGEST_BYTES = 512;

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return `$scrypt$${SCRYPT.N},${SCRYPT.r},${SCRYPT.p}$${salt}$${await derive(password, salt, SCRYPT)}`;
}

/** Verifies our scrypt hashes, and imported bcrypt and phpass (`$S$`, `$P$`, `$H$`) ones. */
export async function verifyPassword(password: string, hash: string): Promise<boolean> {
  if (hash.startsWith('$scrypt$')) {
    const [, , cost, salt, key] = hash.split('$');
    const [N, r, p] = cost!.split(',').map(Number) as [number, number, number];
    return areEqual(await derive(password, salt!, { N, r, p }), key!);
  }
  if (Buffer.byteLength(password) > LONGEST_BYTES) return false;
  if (/^\$2[aby]\$/.test(hash)) return (await import('bcryptjs')).default.compare(password, hash);
  // Drupal marks with "U" a hash that was made of an older MD5 hash.
  if (hash.startsWith('U$'))
    return verifyPassword(createHash('md5').update(password).digest('hex'), hash.slice(1));
  const rounds = ALPHABET.indexOf(hash[3] ?? '');
  if (!/^\$[SPH]\$/.test(hash) || rounds < 7 || rounds > 30) return false;
  return areEqual(await portableHash(password, hash, 2 ** rounds), hash);
}

/** For keys and tokens, which are too random to guess, a fast hash is enough. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('base64url');
}

function derive(password: string, salt: string, cost: typeof SCRYPT): Promise<string> {
  return new Promise((resolve, reject) =>
    scrypt(password, salt, 32, { ...cost, maxmem: 256 * cost.N * cost.r }, (error, key) =>
      error ? reject(error) : resolve(key.toString('base64url')),
    ),
  );
}

/** Twelve characters of setting (scheme, rounds, salt), then the iterated digest, cut to 55 in all. */
async function portableHash(password: string, setting: string, rounds: number): Promise<string> {
  const algorithm = setting[1] === 'S' ? 'sha512' : 'md5';
  const secret = Buffer.from(password);
  let digest = Buffer.from(setting.slice(4, 12));
  for (let round = 0; round <= rounds; round++) {
    digest = createHash(algorithm).update(digest).update(secret).digest();
    if (round % 2000 === 1999) await yieldToOthers();
  }
  let bits = BigInt(`0x${digest.reverse().toString('hex')}`);
  let text = setting.slice(0, 12);
  for (let left = digest.length * 8; left > 0; left -= 6, bits >>= 6n) text += ALPHABET[Number(bits & 63n)];
  return text.slice(0, 55);
}

function areEqual(a: string, b: string): boolean {
  return timingSafeEqual(Buffer.from(hashToken(a)), Buffer.from(hashToken(b)));
}
