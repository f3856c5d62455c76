import { randomInt } from 'node:crypto';
import { NameBuffer } from './name-buffer';

const MULTIPLIER = 0x9e3779b1;

/**
 * Gives equal names the same id. Unlike a Map it holds any number of them, keeps no string alive and
 * costs the garbage collector nothing.
 */
export class NamePool extends NameBuffer {
  private readonly seed = randomInt(2 ** 30);
  /** Open addressing: each slot is a hash, then an id plus one. */
  private slots = new Int32Array(128);
  private view = new DataView(this.bytes.buffer);
  private viewed = this.bytes;

  override commit(): number {
    if (this.viewed !== this.bytes) this.view = new DataView((this.viewed = this.bytes).buffer);
    const { slots, size } = this;
    const start = this.offsets.at(size);
    const hash = this.hashFrom(start);
    const mask = slots.length - 1;

    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const id = slots[slot + 1]! - 1;
      if (slots[slot] === hash && this.equalsFrom(start, id)) {
        this.end = start;
        return id;
      }
    }
    slots[slot] = hash;
    slots[slot + 1] = size + 1;
    if (size * 3 > slots.length) this.growSlots();
    return super.commit();
  }

  private hashFrom(start: number): number {
    const { view, bytes, end } = this;
    let hash = this.seed;
    let position = start;
    for (; position + 4 <= end; position += 4) {
      hash = Math.imul(hash ^ view.getInt32(position, true), MULTIPLIER);
      hash ^= hash >>> 15;
    }
    while (position < end) hash = Math.imul(hash ^ bytes[position++]!, MULTIPLIER);
    return hash ^ (hash >>> 15);
  }

  private equalsFrom(start: number, id: number): boolean {
    const { view, bytes, end } = this;
    const shift = this.offsets.at(id) - start;
    if (this.offsets.at(id + 1) - 1 !== end + shift) return false;
    let position = start;
    for (; position + 4 <= end; position += 4) {
      if (view.getInt32(position, true) !== view.getInt32(position + shift, true)) return false;
    }
    for (; position < end; position++) if (bytes[position] !== bytes[position + shift]) return false;
    return true;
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
