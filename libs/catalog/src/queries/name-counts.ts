import type { Ids } from '../ids';

const MOST_IN_A_BYTE = 255;

/** A count for each name. Where names are many, their counts are small, so most take only a byte. */
export class NameCounts {
  /** How many are not zero. */
  used = 0;
  /** Zero only if the count is. */
  private readonly bytes: Uint8Array;
  private rests: Uint32Array | undefined;

  constructor(private readonly size: number) {
    this.bytes = new Uint8Array(size);
  }

  of(id: number): number {
    return this.bytes[id]! + (this.rests ? this.rests[id]! : 0);
  }

  add(id: number, amount: number): void {
    if (this.bytes[id] === 0 && amount > 0) this.used++;
    const sum = this.bytes[id]! + amount;
    if (sum <= MOST_IN_A_BYTE) this.bytes[id] = sum;
    else {
      this.bytes[id] = 1;
      (this.rests ??= new Uint32Array(this.size))[id]! += sum - 1;
    }
  }

  addOneToEach(ids: Ids): void {
    const { bytes } = this;
    let firsts = 0;
    for (let i = 0; i < ids.length; i++) {
      const count = bytes[ids[i]!]!;
      if (count === MOST_IN_A_BYTE) this.add(ids[i]!, 1);
      else bytes[ids[i]!] = count + 1;
      if (count === 0) firsts++;
    }
    this.used += firsts;
  }

  /** The first in a range that is not zero, or the range's end. */
  nextUsed(from: number, to: number): number {
    const { bytes } = this;
    let id = from;
    while (id < to && bytes[id] === 0) id++;
    return id;
  }
}
