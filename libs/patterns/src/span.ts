const NO_BYTES = Buffer.alloc(0);
export const viewOf = (bytes: Buffer) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const NO_VIEW = viewOf(NO_BYTES);

const [LAST_SMALL_SIZE, LARGEST_STEP] = [2 ** 19, 2 ** 28];

/**
 * The bytes for a buffer that has outgrown its own. A large one grows steeply, since each copy touches fresh pages,
 * while room that is never written takes no memory. V8 counts such room towards its next full collection, though, so a
 * small one only doubles.
 */
export function grownSize(needed: number): number {
  let size = 64;
  while (size < needed) size += Math.min(size < LAST_SMALL_SIZE ? size : 7 * size, LARGEST_STEP);
  return size;
}

/**
 * A text, as a stretch of UTF-8 in a buffer. A refresh points a few of these at one name after another, where
 * strings would be allocated, flattened and collected by the million. So whoever keeps a text must copy it.
 */
export class Span {
  bytes: Buffer = NO_BYTES;
  /** Of the same bytes, to read four at a time. */
  view = NO_VIEW;
  start = 0;
  end = 0;
  /** It is known to be all printable ASCII, so that each byte is a character. */
  isPlain = true;

  static of(text: string): Span {
    return new Scratch().assign(text);
  }

  get length(): number {
    return this.end - this.start;
  }

  /** `start` and `end` are positions in the buffer. */
  pointInto(whole: Span, start = whole.start, end = whole.end): this {
    if (this.bytes !== whole.bytes) {
      this.bytes = whole.bytes;
      this.view = whole.view;
    }
    this.start = start;
    this.end = end;
    this.isPlain = whole.isPlain;
    return this;
  }

  /** How many of its first bytes, up to `most`, are the same as those at a position of another buffer. */
  sharedLength(other: DataView, position: number, most: number): number {
    const { view, start } = this;
    let length = 0;
    while (
      length + 4 <= most &&
      view.getInt32(start + length, true) === other.getInt32(position + length, true)
    )
      length += 4;
    while (length < most && view.getUint8(start + length) === other.getUint8(position + length)) length++;
    return length;
  }

  equals({ view, start, length }: Span): boolean {
    return length === this.length && this.sharedLength(view, start, length) === length;
  }

  holds(byte: number): boolean {
    for (let at = this.start; at < this.end; at++) if (this.bytes[at] === byte) return true;
    return false;
  }

  toString(): string {
    return this.bytes.toString('utf8', this.start, this.end);
  }
}

/** A span that has its own buffer, to write in. What it has outgrown stays as it was, for spans that point there. */
export class Scratch extends Span {
  clear(): this {
    this.end = 0;
    this.isPlain = true;
    return this;
  }

  assign(text: string): this {
    return this.clear().appendText(text);
  }

  appendText(text: string): this {
    this.reserve(3 * text.length);
    const { bytes } = this;
    let { end } = this;
    for (let position = 0; position < text.length; position++) {
      const code = text.charCodeAt(position);
      if (code < 0x20 || code > 0x7e) {
        end += bytes.write(text.slice(position), end, 3 * (text.length - position));
        this.isPlain = false;
        break;
      }
      bytes[end++] = code;
    }
    this.end = end;
    return this;
  }

  append(text: Span, from = text.start, to = text.end): void {
    this.reserve(to - from);
    this.end = copyBytes(text.view, from, to, this.view, this.end);
    if (!text.isPlain) this.isPlain = false;
  }

  /** Of a format's own, such as a separator. */
  appendByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.end++] = byte;
  }

  private reserve(length: number): void {
    if (this.end + length > this.bytes.length) this.grow(this.end + length);
  }

  private grow(needed: number): void {
    const larger = Buffer.allocUnsafeSlow(grownSize(needed));
    this.bytes.copy(larger, 0, 0, this.end);
    this.bytes = larger;
    this.view = viewOf(larger);
  }
}

/** For a name, this is quicker than a call of `Buffer.copy`. Gives the position after the copy. */
export function copyBytes(
  source: DataView,
  from: number,
  to: number,
  target: DataView,
  position: number,
): number {
  const shift = position - from;
  if (to - from < 4) for (let i = from; i < to; i++) target.setUint8(i + shift, source.getUint8(i));
  else {
    for (let i = from; i < to - 4; i += 4) target.setInt32(i + shift, source.getInt32(i, true), true);
    target.setInt32(to - 4 + shift, source.getInt32(to - 4, true), true);
  }
  return to + shift;
}
