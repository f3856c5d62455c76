import { Shared, type Task } from '@metricat/base';
import type { NameIndex } from './name-index';

/** Each word has one bit of a mask. */
export const MAX_WORDS = 16;

/** Lower-casing gives a sigma one of two forms, depending on its place in the word. */
const foldCase = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ');

export const wordsOf = (text: string): string[] => foldCase(text).split(/\s+/).filter(Boolean);

/** Visits, with their case folded, the names that may hold all of the words. */
export function scanFolded(
  index: NameIndex,
  words: string[],
  visit: (id: number, name: string) => void,
): Task<void> {
  return index.scan(
    () => ({ all: words }),
    (from, to) => {
      const lines = foldCase(index.table.lines(from, to).toString());
      if (!words.every((word) => lines.includes(word))) return;
      for (let id = from, start = 0; id < to; id++) {
        const end = lines.indexOf('\n', start);
        visit(id, lines.slice(start, end));
        start = end + 1;
      }
    },
  );
}

function* computeMasks(index: NameIndex, words: string[]): Task<Uint16Array> {
  const masks = new Uint16Array(index.size);
  for (const [bit, word] of words.entries()) {
    yield* scanFolded(index, [word], (id, name) => {
      if (name.includes(word)) masks[id]! |= 1 << bit;
    });
  }
  return masks;
}

/** A page asks for its entries and their counts with the same words, all at once. */
const latest = new WeakMap<NameIndex, { phrase: string; masks: Shared<Uint16Array> }>();

/** For each name, which of the words it holds. */
export function wordMasks(index: NameIndex, words: string[]): Task<Uint16Array> {
  const phrase = words.join(' ');
  const known = latest.get(index);
  const masks = known?.phrase === phrase ? known.masks : new Shared(computeMasks(index, words));
  latest.set(index, { phrase, masks });
  return masks.get();
}
