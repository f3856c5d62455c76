import { randomInt } from 'node:crypto';
import { Scratch, type Span } from '@metricat/patterns';
import { NameBuffer } from './name-buffer';
import type { NameTable } from './name-table';

const MULTIPLIER = 0x9e3779b1;

function hashOf({ view, start, end }: Span, seed: number): number {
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
  /** Listings come source by source or metric by metric, so the latest name is often the next. */
  private latest = -1;

  get size(): number {
    return this.names.size;
  }

  add(name: string): number {
    return this.intern(this.spelling.assign(name));
  }

  /** The name's id. One that is new is added, or unless it `mayAdd`, gives -1. */
  intern(name: Span, mayAdd = true): number {
    const { names, slots, latest } = this;
    if (latest >= 0 && names.isAt(latest, name)) return latest;
    const hash = hashOf(name, this.seed);
    const mask = slots.length - 1;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const id = slots[slot + 1]! - 1;
      if (slots[slot] === hash && names.isAt(id, name)) return (this.latest = id);
    }
    if (!mayAdd) return -1;
    const id = names.add(name);
    slots[slot] = hash;
    slots[slot + 1] = id + 1;
    if (id * 3 > slots.length) this.growSlots();
    return (this.latest = id);
  }

  table(): NameTable {
    return this.names.table();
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
