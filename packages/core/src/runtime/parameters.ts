const PLAIN_ARROW = /^(async\s*)?(\w+|\([^=()]*\))\s*=>/;
const counts = new WeakMap<object, number>();

/**
 * How many of its arguments a function can see. An arrow with neither rest nor default parameters has no way
 * to reach more than it names, so the ones after those need not be built. Any other function may see all.
 */
export function visibleParameters(callback: (...args: never[]) => unknown): number {
  let count = counts.get(callback);
  if (count === undefined) {
    const parameters = PLAIN_ARROW.exec(Function.prototype.toString.call(callback))?.[2];
    count = parameters === undefined || parameters.includes('...') ? Infinity : callback.length;
    counts.set(callback, count);
  }
  return count;
}
