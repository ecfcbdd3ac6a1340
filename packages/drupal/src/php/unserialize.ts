const DEEPEST = 200;
/** Back-references let a few bytes stand for a huge tree, so their total is bounded. */
const MOST_REPEATED_VALUES = 1_000_000;

/**
 * Reads PHP's `serialize()` format as plain JSON data, running nothing.
 *
 * An array is a list if its keys count from 0, and else an object. A PHP object is its properties, whatever their
 * visibility, and translatable text is its source string. A reference that would close a cycle is null.
 *
 * @throws {SyntaxError} naming the byte at which the data stops making sense.
 */
export function unserialize(data: Buffer | string): unknown {
  return new Reader(typeof data === 'string' ? Buffer.from(data) : data).value(0);
}

class Reader {
  #at = 0;
  #count = 0;
  #repeated = 0;
  /** What `r:` and `R:` can name, in order of appearance. */
  readonly #slots: { value: unknown; size: number }[] = [];

  constructor(private readonly bytes: Buffer) {}

  value(depth: number): unknown {
    if (depth > DEEPEST) this.#fail('less nesting');
    const tag = this.#tag();
    const slot = { value: null as unknown, size: 1 };
    const start = this.#count++;
    if (tag !== 'R') this.#slots.push(slot);
    slot.value = this.#content(tag, depth);
    slot.size = this.#count - start;
    return slot.value;
  }

  #content(tag: string, depth: number): unknown {
    switch (tag) {
      case 'N':
        return null;
      case 'b':
        return this.#integer(';') !== 0;
      case 'i':
        return this.#integer(';');
      case 'd':
        return this.#float();
      case 's':
        return this.#string(';');
      case 'E':
        return this.#string(';').split(':').at(-1);
      case 'a': {
        const entries = this.#entries(depth);
        const isList = entries.every(([key], index) => key === String(index));
        return isList ? entries.map(([, value]) => value) : Object.fromEntries(entries);
      }
      case 'O':
        return toObject(this.#string(':'), this.#entries(depth));
      case 'C':
        return this.#custom(depth);
      case 'r':
      case 'R':
        return this.#reference();
      default:
        return this.#fail('a value');
    }
  }

  #tag(): string {
    const tag = String.fromCharCode(this.bytes[this.#at++] ?? 0);
    this.#expect(tag === 'N' ? ';' : ':');
    return tag;
  }

  #entries(depth: number): [string, unknown][] {
    const entries: [string, unknown][] = [];
    const length = this.#integer(':');
    this.#expect('{');
    while (entries.length < length) {
      const tag = this.#tag();
      if (tag !== 's' && tag !== 'i') this.#fail('a key');
      entries.push([tag === 's' ? this.#string(';') : String(this.#integer(';')), this.value(depth + 1)]);
    }
    this.#expect('}');
    return entries;
  }

  /** A class that writes itself nearly always writes one serialized value. Anything else is kept as text. */
  #custom(depth: number): unknown {
    this.#string(':');
    const length = this.#length();
    this.#expect('{');
    const [start, end] = [this.#at, this.#at + length];
    const value = /^[aO]:/.test(this.bytes.toString('latin1', start, start + 2))
      ? this.value(depth + 1)
      : this.bytes.toString('utf8', start, end);
    if (this.#at > end) this.#fail('the end of an object');
    this.#at = end;
    this.#expect('}');
    return value;
  }

  #reference(): unknown {
    const slot = this.#slots[this.#integer(';') - 1] ?? this.#fail('a reference to an earlier value');
    this.#count += slot.size;
    if ((this.#repeated += slot.size) > MOST_REPEATED_VALUES) this.#fail('fewer references');
    return slot.value;
  }

  #string(terminator: string): string {
    const length = this.#length();
    this.#expect('"');
    const text = this.bytes.toString('utf8', this.#at, (this.#at += length));
    this.#expect('"');
    this.#expect(terminator);
    return text;
  }

  #length(): number {
    const length = this.#integer(':');
    return length >= 0 && length <= this.bytes.length ? length : this.#fail('a length within the data');
  }

  #integer(terminator: string): number {
    const digits = this.#until(terminator);
    return /^[+-]?\d{1,20}$/.test(digits) ? Number(digits) : this.#fail('an integer');
  }

  /** JSON has no infinity and no NaN. */
  #float(): number | null {
    const digits = this.#until(';');
    if (/^(-?INF|NAN)$/.test(digits)) return null;
    return digits !== '' && Number.isFinite(Number(digits)) ? Number(digits) : this.#fail('a number');
  }

  #until(terminator: string): string {
    const end = this.bytes.indexOf(terminator.charCodeAt(0), this.#at);
    if (end < 0) this.#fail(`"${terminator}"`);
    const text = this.bytes.toString('latin1', this.#at, end);
    this.#at = end + 1;
    return text;
  }

  #expect(character: string): void {
    if (this.bytes[this.#at] !== character.charCodeAt(0)) this.#fail(`"${character}"`);
    this.#at++;
  }

  #fail(expected: string): never {
    throw new SyntaxError(`the serialized PHP is damaged: expected ${expected} at byte ${this.#at}`);
  }
}

function toObject(className: string, entries: readonly [string, unknown][]): unknown {
  // PHP starts the name of a protected or private property with its owner, between two NULs.
  const object = Object.fromEntries(
    entries.map(([key, value]) => [key.slice(key.lastIndexOf('\0') + 1), value]),
  );
  if (!className.endsWith('Markup') || typeof object.string !== 'string') return object;
  const values = new Map(Object.entries(object.arguments ?? {}));
  return object.string.replace(/[@%:][\w-]+/g, (name) => {
    const value: unknown = values.get(name);
    return typeof value === 'string' || typeof value === 'number' ? String(value) : name;
  });
}
