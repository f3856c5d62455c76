import { isAscii } from 'node:buffer';
import { inSlices, Shared, type Task } from '@metricat/base';
import { IdSet } from '../id-set';
import { AsciiWord } from './ascii-word';
import type { NameIndex } from './name-index';
import type { NameTable } from './name-table';
import { NAMES_PER_BLOCK } from './skip-index';
import { MAX_WORDS, visitFolded } from './words';

const NAMES_PER_SLICE = 32 * NAMES_PER_BLOCK;
/** A word that has grown by more was not typed, and the skip index knows more of it than the shorter one does. */
const MOST_GROWTH = 3;
/** Where one name in this many is a candidate, reading on is quicker than going from one to the next. */
const DENSE = 4;

function findInAll({ offsets }: NameTable, word: AsciiWord, from: number, to: number, found: IdSet): void {
  for (let id = from; id < to; id++) {
    const start = word.indexIn(offsets[id]!, offsets[to]!);
    if (start < 0) return;
    while (offsets[id + 1]! <= start) id++;
    found.add(id);
  }
}

function findAmong(
  table: NameTable,
  word: AsciiWord,
  candidates: IdSet,
  from: number,
  to: number,
  found: IdSet,
): void {
  for (let id = from, tried = 1; id < to; id = candidates.next(id + 1, to), tried++) {
    if (tried > DENSE && DENSE * tried > id - from) return findInAll(table, word, id, to, found);
    if (word.indexIn(table.offsets[id]!, table.offsets[id + 1]!) >= 0) found.add(id);
  }
}

/** Finds the names that hold a word. The latest words are remembered, at a bit for each name, for whoever is typing. */
class WordFinder {
  /** The most recently used comes last. */
  private readonly latest = new Map<string, Shared<IdSet>>();
  private readonly isAsciiBlock: (boolean | undefined)[];

  constructor(private readonly index: NameIndex) {
    this.isAsciiBlock = new Array<undefined>(Math.ceil(index.size / NAMES_PER_BLOCK));
  }

  namesWith(word: string): Task<IdSet> {
    const { latest } = this;
    const names = latest.get(word) ?? new Shared(this.find(word, this.matchesOfPart(word)));
    latest.delete(word);
    latest.set(word, names);
    if (latest.size > MAX_WORDS) latest.delete(latest.keys().next().value!);
    return names.get();
  }

  private matchesOfPart(word: string): Shared<IdSet> | undefined {
    const [longest] = [...this.latest]
      .filter(([part]) => word.includes(part) && word.length - part.length <= MOST_GROWTH)
      .sort(([a], [b]) => b.length - a.length);
    return longest?.[1];
  }

  private *find(word: string, ofPart: Shared<IdSet> | undefined): Task<IdSet> {
    const { table, size } = this.index;
    const candidates = ofPart && (yield* ofPart.get());
    const mayHold = candidates || word.length === 1 ? () => true : yield* this.index.mayHold(() => word);
    const ascii = isAscii(Buffer.from(word)) ? new AsciiWord(word, table.bytes) : undefined;
    const found = new IdSet(size);

    const searchBlock = (block: number, from: number, to: number): void => {
      const first = candidates ? candidates.next(from, to) : from;
      if (first === to || !mayHold(block)) return;
      if (!(this.isAsciiBlock[block] ??= isAscii(table.lines(from, to)))) {
        visitFolded(table, [word], first, to, (id, name) => {
          if (name.includes(word)) found.add(id);
        });
      } else if (ascii && candidates) findAmong(table, ascii, candidates, first, to, found);
      else if (ascii) findInAll(table, ascii, from, to, found);
    };
    const searchBlocks = (from: number, to: number) => {
      for (let first = from; first < to; first += NAMES_PER_BLOCK)
        searchBlock(first / NAMES_PER_BLOCK, first, Math.min(first + NAMES_PER_BLOCK, to));
    };
    yield* inSlices(size, searchBlocks, NAMES_PER_SLICE);
    return found;
  }
}

const finders = new WeakMap<NameIndex, WordFinder>();

/** Which of some folded words the names of an index hold. In a mask, each word has the bit of its position. */
export class WordMatches {
  /** The words that any name holds. */
  readonly inAny: number;

  private constructor(readonly namesWith: readonly IdSet[]) {
    this.inAny = namesWith.reduce((mask, names, bit) => (names.isEmpty() ? mask : mask | (1 << bit)), 0);
  }

  static *find(index: NameIndex, words: readonly string[]): Task<WordMatches> {
    const finder = finders.get(index) ?? new WordFinder(index);
    finders.set(index, finder);
    const namesWith: IdSet[] = [];
    for (const word of words) {
      namesWith.push(yield* finder.namesWith(word));
      yield;
    }
    return new WordMatches(namesWith);
  }

  maskOf(id: number): number {
    const { namesWith } = this;
    let mask = 0;
    for (let bit = 0; bit < namesWith.length; bit++) if (namesWith[bit]!.has(id)) mask |= 1 << bit;
    return mask;
  }
}
