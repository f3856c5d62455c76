import { Scratch, type Span } from '@metricat/patterns';
import { IntList } from '../ids';
import { LINE_FEED, NameTable } from './name-table';

/** Names in order of arrival, outside the JavaScript heap. */
export class NameBuffer {
  private readonly offsets = new IntList();
  private readonly lines = new Scratch();

  constructor() {
    this.offsets.push(0);
  }

  get size(): number {
    return this.offsets.length - 1;
  }

  /** Gives the name's id. */
  add(name: Span | string): number {
    if (typeof name === 'string') this.lines.appendText(name);
    else this.lines.append(name);
    this.lines.appendByte(LINE_FEED);
    this.offsets.push(this.lines.end);
    return this.offsets.length - 2;
  }

  isAt(id: number, name: Span): boolean {
    const start = this.offsets.at(id);
    const { length } = name;
    return (
      this.offsets.at(id + 1) - 1 - start === length &&
      name.sharedLength(this.lines.view, start, length) === length
    );
  }

  table(): NameTable {
    return new NameTable(this.lines.bytes, this.offsets.view());
  }
}
