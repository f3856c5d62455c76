import { Span, viewOf } from '@metricat/patterns';

const [QUOTE, COMMA, BACKSLASH] = [0x22, 0x2c, 0x5c];

export const isSpace = (byte: number | undefined) =>
  byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;

/**
 * The first quote, backslash or byte that is not printable ASCII; -1 if there is none before the last three bytes.
 * It tests four bytes at once: each sum sets the top bit of a byte that is too low or too high, and any carry
 * spoils only later ones.
 */
function endOfPlain(view: DataView, from: number, length: number): number {
  for (let at = from; at + 4 <= length; at += 4) {
    const word = view.getInt32(at, true);
    const stops =
      (((word ^ (QUOTE * 0x01010101)) - 0x01010101) |
        ((word ^ (BACKSLASH * 0x01010101)) - 0x01010101) |
        (word - 0x20202020) |
        (word + 0x01010101) |
        word) &
      0x80808080;
    if (stops !== 0) return at + ((31 - Math.clz32(stops & -stops)) >> 3);
  }
  return -1;
}

/** Items of a JSON array that are strings of printable ASCII with no escape, and so can be used where they lie. */
export class PlainNames {
  private constructor(
    private readonly text: Span,
    /** Where each starts and ends. */
    private readonly bounds: number[],
  ) {}

  /** As many as there are from `from` on, or undefined if there is none. */
  static scan(buffer: Buffer, from: number): PlainNames | undefined {
    const [view, bounds] = [viewOf(buffer), new Array<number>()];
    for (let at = from; buffer[at] === QUOTE;) {
      const end = endOfPlain(view, at + 1, buffer.length);
      if (end < 0 || buffer[end] !== QUOTE) break;
      bounds.push(at + 1, end);
      if (buffer[end + 1] !== COMMA) break;
      at = end + 2;
      while (isSpace(buffer[at])) at++;
    }
    return bounds.length > 0
      ? new PlainNames(Object.assign(new Span(), { bytes: buffer, view }), bounds)
      : undefined;
  }

  get length(): number {
    return this.bounds.length / 2;
  }

  /** The position after the last one's closing quote. */
  get end(): number {
    return this.bounds.at(-1)! + 1;
  }

  pointAt(position: number, span: Span): Span {
    return span.pointInto(this.text, this.bounds[2 * position], this.bounds[2 * position + 1]);
  }

  anyStartsWith(character: string): boolean {
    const { bounds, text } = this;
    const byte = character.charCodeAt(0);
    for (let i = 0; i < bounds.length; i += 2) if (text.bytes[bounds[i]!] === byte) return true;
    return false;
  }

  strings(): string[] {
    const span = new Span();
    return Array.from({ length: this.length }, (_, position) => this.pointAt(position, span).toString());
  }
}

export type Names = string[] | PlainNames;

export const stringsOf = (names: Names): string[] => (Array.isArray(names) ? names : names.strings());
