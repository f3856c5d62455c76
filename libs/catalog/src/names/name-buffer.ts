import { grownSize, IntList } from '../ids';
import { LINE_FEED, NameTable } from './name-table';

/** Names in order of arrival, outside the JavaScript heap. A name can be written in pieces. */
export class NameBuffer {
  protected readonly offsets = new IntList();
  protected bytes = Buffer.allocUnsafeSlow(1024);
  /** Where the name that is being written ends. */
  protected end = 0;

  constructor() {
    this.offsets.push(0);
  }

  get size(): number {
    return this.offsets.length - 1;
  }

  /** Gives the name's id. */
  add(name: string): number {
    this.write(name, 0, name.length);
    return this.commit();
  }

  write(text: string, from: number, to: number): void {
    this.reserve(3 * (to - from));
    const { bytes } = this;
    let { end } = this;
    for (let position = from; position < to; position++) {
      const code = text.charCodeAt(position);
      if (code >= 0x80) {
        end += bytes.write(text.slice(position, to), end, 3 * (to - position));
        break;
      }
      bytes[end++] = code;
    }
    this.end = end;
  }

  writeByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.end++] = byte;
  }

  /** Closes the name that has been written, and gives its id. */
  commit(): number {
    this.writeByte(LINE_FEED);
    this.offsets.push(this.end);
    return this.size - 1;
  }

  table(): NameTable {
    return new NameTable(this.bytes, this.offsets.view());
  }

  private reserve(length: number): void {
    if (this.end + length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(grownSize(this.end + length));
    this.bytes.copy(larger, 0, 0, this.end);
    this.bytes = larger;
  }
}
