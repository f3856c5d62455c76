import { inSlices, type Task } from '@metricat/base';
import type { Spares } from './spares';

/** A list of values for each key from 0, stored end to end. */
export class Postings {
  constructor(
    readonly starts: Uint32Array,
    readonly values: Uint32Array,
  ) {}

  /** Files `values[i]` (or `i`) under `keys[i]`, keeping their order: a stable counting sort. */
  static *group(keys: Uint32Array, keyCount: number, values?: Uint32Array, spares?: Spares): Task<Postings> {
    // Counting two places up leaves each key's cursor on the next key's start once it is filled.
    const cursors = spares?.take(keyCount + 2) ?? new Uint32Array(keyCount + 2);
    yield* inSlices(keys.length, (from, to) => {
      for (let i = from; i < to; i++) cursors[keys[i]! + 2]!++;
    });
    for (let key = 2; key < cursors.length; key++) cursors[key]! += cursors[key - 1]!;

    const filed = spares?.take(keys.length) ?? new Uint32Array(keys.length);
    yield* inSlices(keys.length, (from, to) => {
      for (let i = from; i < to; i++) filed[cursors[keys[i]! + 1]!++] = values ? values[i]! : i;
    });
    return new Postings(cursors.subarray(0, keyCount + 1), filed);
  }

  of(key: number): Uint32Array {
    return this.values.subarray(this.starts[key], this.starts[key + 1]);
  }

  sizeOf(key: number): number {
    return this.starts[key + 1]! - this.starts[key]!;
  }
}
