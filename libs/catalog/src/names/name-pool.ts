import { randomInt } from 'node:crypto';
import { Scratch, type Span } from '@metricat/patterns';
import { IntList } from '../ids';
import { NameBuffer } from './name-buffer';
import type { NameTable } from './name-table';

const MULTIPLIER = 0x9e3779b1;

export function hashOf({ view, start, end }: Span, seed: number): number {
  let hash = seed;
  let position = start;
  for (; position + 4 <= end; position += 4) {
    hash = Math.imul(hash ^ view.getInt32(position, true), MULTIPLIER);
    hash ^= hash >>> 15;
  }
  while (position < end) hash = Math.imul(hash ^ view.getUint8(position++), MULTIPLIER);
  return hash ^ (hash >>> 15);
}

/**
 * Gives equal names the same id, counting from 0. Unlike a Map it holds any number of them, keeps no string alive and
 * costs the garbage collector nothing.
 */
export class NamePool {
  private readonly names = new NameBuffer();
  private readonly spelling = new Scratch();
  private readonly seed = randomInt(2 ** 30);
  /** Open addressing: each slot is a hash, then an id plus one. */
  private slots = new Int32Array(128);
  /** For each id plus one, the id that was asked for after it. Listings repeat a name, or the same names for each source. */
  private readonly successors = new IntList();
  private latest = -1;

  constructor() {
    this.successors.push(0);
  }

  get size(): number {
    return this.names.size;
  }

  add(name: string): number {
    return this.intern(this.spelling.assign(name));
  }

  /** The name's id. One that is new is added, or unless it `mayAdd`, gives -1. */
  intern(name: Span, mayAdd = true): number {
    const { names, successors } = this;
    const guess = successors.at(this.latest + 1);
    if (guess < names.size && names.isAt(guess, name)) return (this.latest = guess);
    const id = this.lookUp(name, mayAdd);
    if (id >= 0) successors.set(this.latest + 1, id);
    return (this.latest = id);
  }

  table(): NameTable {
    return this.names.table();
  }

  private lookUp(name: Span, mayAdd: boolean): number {
    const { names, slots } = this;
    const hash = hashOf(name, this.seed);
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask)
      if (slots[slot] === hash && names.isAt(slots[slot + 1]! - 1, name)) return slots[slot + 1]! - 1;
    if (!mayAdd) return -1;
    const id = names.add(name);
    this.successors.push(id);
    slots[slot] = hash;
    slots[slot + 1] = id + 1;
    if (id * 3 > slots.length) this.growSlots();
    return id;
  }

  private growSlots(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 4);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from]! << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from]!;
      slots[slot + 1] = old[from + 1]!;
    }
    this.slots = slots;
  }
}
