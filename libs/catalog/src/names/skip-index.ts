import { inSlices, type Task } from '@metricat/base';
import type { RequiredText } from '@metricat/patterns';
import type { NameTable } from './name-table';

export const NAMES_PER_BLOCK = 128;

const HASH_BITS = 12;
const WORDS_PER_BLOCK = 2 ** HASH_BITS / 32;

/** Merges the two cases of each ASCII letter, along with some other bytes that it does no harm to merge. */
const fold = (byte: number): number => byte | 0x20;
const bitOf = (gram: number): number => Math.imul(gram, 0x9e3779b1) >>> (32 - HASH_BITS);

function bitsOf(text: string): number[] {
  const bits: number[] = [];
  for (const run of text.split(/[^ -~]/)) {
    for (let i = 0, gram = 0; i < run.length; i++) {
      gram = ((gram << 8) | fold(run.charCodeAt(i))) & 0xffffff;
      if (i >= 1) bits.push(bitOf(gram & 0xffff));
      if (i >= 2) bits.push(bitOf(gram));
    }
  }
  return bits;
}

function record(lines: Buffer, words: Int32Array): void {
  let seen = 0;
  for (let i = 0, gram = 0; i < lines.length; i++) {
    seen |= lines[i]!;
    gram = ((gram << 8) | fold(lines[i]!)) & 0xffffff;
    const pair = bitOf(gram & 0xffff);
    const triple = bitOf(gram);
    words[pair >>> 5]! |= 1 << pair;
    words[triple >>> 5]! |= 1 << triple;
  }
  // Other scripts can fold onto ASCII (the Kelvin sign is a k), so such a block is never skipped.
  if (seen >= 0x80) words.fill(-1);
}

/**
 * For each block of names, a bit set of the two- and three-byte sequences in it. A search reads only
 * the blocks that may hold the text that its pattern requires.
 */
export class SkipIndex {
  private constructor(private readonly words: Int32Array) {}

  static *build(table: NameTable): Task<SkipIndex> {
    const words = new Int32Array(Math.ceil(table.size / NAMES_PER_BLOCK) * WORDS_PER_BLOCK);
    yield* inSlices(
      table.size,
      (from, to) => {
        const first = (from / NAMES_PER_BLOCK) * WORDS_PER_BLOCK;
        record(table.lines(from, to), words.subarray(first, first + WORDS_PER_BLOCK));
      },
      NAMES_PER_BLOCK,
    );
    return new SkipIndex(words);
  }

  mayHold(required: RequiredText): (block: number) => boolean {
    if (typeof required === 'string') {
      const bits = bitsOf(required);
      return (block) => bits.every((bit) => this.words[block * WORDS_PER_BLOCK + (bit >>> 5)]! & (1 << bit));
    }
    if ('any' in required) {
      const tests = required.any.map((part) => this.mayHold(part));
      return (block) => tests.some((test) => test(block));
    }
    const tests = required.all.map((part) => this.mayHold(part));
    return (block) => tests.every((test) => test(block));
  }
}
