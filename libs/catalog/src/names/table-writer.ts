import { copyBytes, viewOf } from '@metricat/patterns';
import { NameTable } from './name-table';

/** From this many bytes, a call of `Buffer.copy` pays. */
const LONG_RUN = 128;

/** Makes a table out of runs of the names of others. */
export class TableWriter {
  size = 0;
  private readonly bytes: Buffer;
  private readonly view: DataView;
  private readonly offsets: Uint32Array;
  private readonly views: DataView[];

  /** There is room for all of the sources' names; pages that are never written take no memory. */
  constructor(private readonly sources: readonly NameTable[]) {
    this.bytes = Buffer.allocUnsafeSlow(sources.reduce((sum, { bytes }) => sum + bytes.length, 0));
    this.view = viewOf(this.bytes);
    this.offsets = new Uint32Array(sources.reduce((sum, { size }) => sum + size, 1));
    this.views = sources.map(({ bytes }) => viewOf(bytes));
  }

  append(source: number, from: number, to: number): void {
    const { bytes, offsets } = this.sources[source]!;
    const written = this.offsets;
    const position = written[this.size]!;
    const start = offsets[from]!;
    const end = offsets[to]!;
    if (end - start >= LONG_RUN) bytes.copy(this.bytes, position, start, end);
    else copyBytes(this.views[source]!, start, end, this.view, position);
    const shift = (position - start) | 0;
    for (let id = from + 1, at = this.size + 1; id <= to; id++) written[at++] = offsets[id]! + shift;
    this.size += to - from;
  }

  table(): NameTable {
    const { bytes, offsets, size } = this;
    return new NameTable(bytes.subarray(0, offsets[size]), offsets.subarray(0, size + 1));
  }
}
