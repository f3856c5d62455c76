import { inSlices, type Task } from '@metricat/base';
import { type Ids, IntList } from './ids';

/** Some of the ids below a bound, at one bit each. */
export class IdSet {
  private readonly words: Int32Array;

  constructor(private readonly universe: number) {
    this.words = new Int32Array(Math.ceil(universe / 32));
  }

  static range(universe: number, from = 0, to = universe): IdSet {
    const set = new IdSet(universe);
    set.addRange(from, to);
    return set;
  }

  has(id: number): boolean {
    return (this.words[id >>> 5]! & (1 << id)) !== 0;
  }

  add(id: number): void {
    this.words[id >>> 5]! |= 1 << id;
  }

  addRange(from: number, to: number): void {
    let [low, high] = [from, to];
    while (low < high && low % 32 !== 0) this.add(low++);
    while (low < high && high % 32 !== 0) this.add(--high);
    if (low < high) this.words.fill(-1, low / 32, high / 32);
  }

  *setAll(ids: Ids, isIn: boolean): Task<void> {
    const { words } = this;
    yield* inSlices(ids.length, (from, to) => {
      for (let i = from; i < to; i++) {
        const id = ids[i]!;
        words[id >>> 5] = isIn ? words[id >>> 5]! | (1 << id) : words[id >>> 5]! & ~(1 << id);
      }
    });
    yield;
  }

  /** Keeps those that are in the other set, or those that are not. */
  *narrow(other: IdSet, isIn: boolean): Task<void> {
    const flip = isIn ? 0 : -1;
    yield* inSlices(this.words.length, (from, to) => {
      for (let i = from; i < to; i++) this.words[i]! &= other.words[i]! ^ flip;
    });
  }

  /** The least in a range, or the range's end. */
  next(from: number, to = this.universe): number {
    const { words } = this;
    for (let i = from >>> 5, mask = -1 << from; 32 * i < to; i++, mask = -1) {
      const word = words[i]! & mask;
      if (word !== 0) return Math.min(32 * i + 31 - Math.clz32(word & -word), to);
    }
    return to;
  }

  isEmpty(): boolean {
    return this.next(0) === this.universe;
  }

  /** Writes those of a list that are in the set to `kept`, which may be the list itself. */
  keep(ids: Ids, kept: Uint32Array): Ids {
    const { words } = this;
    let count = 0;
    for (let i = 0; i < ids.length; i++) {
      // Without a branch, which could not be foreseen.
      const id = (kept[count] = ids[i]!);
      count += (words[id >>> 5]! >>> id) & 1;
    }
    return kept.subarray(0, count);
  }

  /** Those of a list that are in the set, or those that are not. */
  *sift(ids: Ids, isIn: boolean): Task<Ids> {
    const kept = new IntList();
    yield* inSlices(ids.length, (from, to) => {
      for (let i = from; i < to; i++) if (this.has(ids[i]!) === isIn) kept.push(ids[i]!);
    });
    return kept.view();
  }

  *hasAnyOf(ids: Ids): Task<boolean> {
    let isFound = false;
    yield* inSlices(ids.length, (from, to) => {
      for (let i = from; i < to && !isFound; i++) isFound = this.has(ids[i]!);
    });
    return isFound;
  }
}
