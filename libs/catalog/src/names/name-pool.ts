import { randomInt } from 'node:crypto';
import { IntList } from '../ids';
import { LINE_FEED, NameTable } from './name-table';

const FNV_PRIME = 0x01000193;

/**
 * Gives each distinct name an id, from 0 in order of arrival. Unlike a Map it holds any number of
 * names, keeps no string alive and costs the garbage collector nothing.
 */
export class NamePool {
  private readonly seed = randomInt(2 ** 30);
  private readonly offsets = new IntList();
  private bytes = Buffer.allocUnsafeSlow(1024);
  /** Open addressing: each slot is a hash, then an id plus one. */
  private slots = new Int32Array(128);
  /** The end and the hash of the name that is being written. */
  private end = 0;
  private hash = this.seed;

  constructor() {
    this.offsets.push(0);
  }

  get size(): number {
    return this.offsets.length - 1;
  }

  intern(name: string): number {
    this.write(name, 0, name.length);
    return this.commit();
  }

  /** Adds part of a text to the name that `commit` will close. */
  write(text: string, from: number, to: number): void {
    this.reserve(3 * (to - from));
    const { bytes } = this;
    let { end, hash } = this;
    let position = from;
    for (; position < to; position++) {
      const code = text.charCodeAt(position);
      if (code >= 0x80) break;
      bytes[end++] = code;
      hash = Math.imul(hash ^ code, FNV_PRIME);
    }
    if (position < to) {
      const encodedEnd = end + bytes.write(text.slice(position, to), end, 3 * (to - position));
      while (end < encodedEnd) hash = Math.imul(hash ^ bytes[end++]!, FNV_PRIME);
    }
    this.end = end;
    this.hash = hash;
  }

  writeByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.end++] = byte;
    this.hash = Math.imul(this.hash ^ byte, FNV_PRIME);
  }

  commit(): number {
    const { slots, size } = this;
    const start = this.offsets.at(size);
    const hash = this.hash ^ (this.hash >>> 15);
    const mask = slots.length - 1;
    this.hash = this.seed;

    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const id = slots[slot + 1]! - 1;
      if (slots[slot] === hash && this.equalsPending(id, start)) {
        this.end = start;
        return id;
      }
    }
    slots[slot] = hash;
    slots[slot + 1] = size + 1;
    this.reserve(1);
    this.bytes[this.end++] = LINE_FEED;
    this.offsets.push(this.end);
    if (size * 4 > slots.length) this.growSlots();
    return size;
  }

  /** The names so far, in order of arrival. */
  table(): NameTable {
    return new NameTable(this.bytes, this.offsets.view());
  }

  private equalsPending(id: number, start: number): boolean {
    const { bytes, end } = this;
    let known = this.offsets.at(id);
    if (this.offsets.at(id + 1) - 1 - known !== end - start) return false;
    for (let pending = start; pending < end;) if (bytes[known++] !== bytes[pending++]) return false;
    return true;
  }

  private reserve(length: number): void {
    if (this.end + length <= this.bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.end + length));
    this.bytes.copy(larger, 0, 0, this.end);
    this.bytes = larger;
  }

  private growSlots(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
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
