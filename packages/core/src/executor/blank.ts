/** Makes empty objects that are plain in every way that a program can see. */
export type Blank = new () => Record<string | number, unknown>;

/** The most properties that V8 keeps inside an object whose constructor assigns none. */
const MOST_INLINE = 10;

/**
 * `{}` has room for four properties: a smaller object wastes the rest, and a larger one grows a second store.
 * A constructor's objects have the room that its first few instances needed, so there is one for each size.
 */
const BY_SIZE = Array.from({ length: MOST_INLINE + 1 }, (_, size) => {
  const Sized = function () {} as unknown as Blank;
  Sized.prototype = Object.prototype;
  for (let instance = 0; instance < 8; instance++) {
    const sample = new Sized();
    for (let at = 0; at < size; at++) sample[`field${at}`] = null;
  }
  return Sized;
});

export function blankWithRoom(properties: number): Blank {
  return BY_SIZE[Math.min(properties, MOST_INLINE)]!;
}

const NULLS = Array.from({ length: 1000 }, () => null);

/**
 * A list to fill in order. A short one has no spare room, which growing would leave, and none has holes, which
 * `new Array(length)` would leave and which put `JSON.stringify` on its slow path.
 */
export function blankList(expected: number): unknown[] {
  return expected <= NULLS.length ? NULLS.slice(0, expected) : [];
}
