import { viewOf } from '@metricat/patterns';

const CASE_BIT = 0x20;
const IN_EACH_BYTE = 0x01010101;

/** A word in lower case, to be found in either case in stretches of a buffer. All of them are ASCII. */
export class AsciiWord {
  private readonly codes: Uint8Array;
  /** For each character, the bit that does not count. */
  private readonly ignored: Uint8Array;
  private readonly view: DataView;
  /** The first and the last of both, four times over. */
  private readonly ends: Int32Array;

  constructor(
    word: string,
    private readonly bytes: Buffer,
  ) {
    this.codes = Uint8Array.from(word, (letter) => letter.charCodeAt(0));
    this.ignored = Uint8Array.from(word, (letter) => (/[a-z]/.test(letter) ? CASE_BIT : 0));
    this.view = viewOf(bytes);
    const ends = [0, word.length - 1].flatMap((at) => [this.codes[at]!, this.ignored[at]!]);
    this.ends = Int32Array.from(ends, (byte) => byte * IN_EACH_BYTE);
  }

  /** Where it first starts, or -1. Four starts are tried at a time, by the word's first and last characters. */
  indexIn(from: number, to: number): number {
    const { ends, view } = this;
    const last = this.codes.length - 1;
    const head = ends[0]!;
    const headCase = ends[1]!;
    const tail = ends[2]!;
    const tailCase = ends[3]!;
    const end = to - last;
    let at = from;
    for (const wideEnd = Math.min(end, this.bytes.length - last - 3); at < wideEnd; at += 4) {
      const differences =
        ((view.getInt32(at, true) | headCase) ^ head) | ((view.getInt32(at + last, true) | tailCase) ^ tail);
      // Adding 127 carries into the top bit of each byte but a zero.
      for (let hits = (~(differences + 0x7f7f7f7f) & 0x80808080) >>> 7; hits !== 0; hits &= hits - 1) {
        const start = at + ((31 - Math.clz32(hits & -hits)) >>> 3);
        if (start < end && (last < 2 || this.isAt(start))) return start;
      }
    }
    for (; at < end; at++) if (this.isAt(at)) return at;
    return -1;
  }

  private isAt(start: number): boolean {
    const { bytes, codes, ignored } = this;
    for (let i = 0; i < codes.length; i++) if ((bytes[start + i]! | ignored[i]!) !== codes[i]) return false;
    return true;
  }
}
