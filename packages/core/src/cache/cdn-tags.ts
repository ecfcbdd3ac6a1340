/** Stands in for the tags of a response that has too many to list. Every purge must include it. */
export const OVERFLOW_TAG = 'graphql_overflow';

/** A cache tag as response headers and purges spell it: anything but letters, digits and `_.:-` is escaped. */
export function cdnTag(tag: string): string {
  return tag.replace(/[^\w.:-]/gu, (character) =>
    Buffer.from(character).toString('hex').replace(/../g, '%$&'),
  );
}
