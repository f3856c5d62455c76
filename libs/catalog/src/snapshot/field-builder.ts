import { Span } from '@metricat/patterns';
import { IntList } from '../ids';
import { NameBuffer } from '../names/name-buffer';
import { NamePool } from '../names/name-pool';
import type { NameTable } from '../names/name-table';
import { sortNames } from '../names/sort-names';
import { stemLength } from './locator';

/** Ordered by how bad they are. An outcome above these is KEPT plus the length of the name's stem. */
export const [DISCARDED, INVALID, KEPT] = [0, 1, 2];

const CONTROL_CHARACTER = /\p{Cc}/u;
const NOTHING = new Span();

export interface FinishedField {
  table: NameTable;
  /** For each listed name that is in use, the position of its final form in the table. */
  ranks: Uint32Array;
}

/** Collects the names of one field. `rename` runs once for each distinct listed name. */
export class FieldBuilder {
  readonly listed = new NamePool();
  /** Has the same ids as `listed`. */
  private readonly final = new NameBuffer();
  private readonly outcomes = new IntList();

  constructor(
    private readonly rename: (name: Span) => Span | undefined,
    private readonly maxLength: number,
  ) {}

  /** Takes note of a name as listed, and gives its id. */
  see(name: Span): number {
    const id = this.listed.intern(name);
    if (id === this.outcomes.length) this.admit(name);
    return id;
  }

  outcomeOf(id: number): number {
    return this.outcomes.at(id);
  }

  /** The sorted, distinct final forms of the names that are used. */
  finish(usedIds: Uint32Array): FinishedField {
    const names = this.final.table();
    const ranks = new Uint32Array(names.size);
    for (let i = 0; i < usedIds.length; i++) ranks[usedIds[i]!] = 1;
    const used = new IntList();
    for (let id = 0; id < ranks.length; id++) if (ranks[id]) used.push(id);

    const sorted = used.view();
    const repeats = sortNames(names, sorted);
    let size = 0;
    for (let position = 0; position < sorted.length; position++) {
      const id = sorted[position]!;
      if (!repeats[position]) sorted[size++] = id;
      ranks[id] = size - 1;
    }
    return { table: names.subset(sorted.subarray(0, size)), ranks };
  }

  private admit(listed: Span): void {
    const name = this.rename(listed);
    const isValid = name !== undefined && this.isValid(name);
    this.final.add(isValid ? name : NOTHING);
    if (isValid) this.outcomes.push(KEPT + stemLength(listed, name));
    else this.outcomes.push(name === undefined ? DISCARDED : INVALID);
  }

  private isValid(name: Span): boolean {
    if (name.isPlain) return name.length > 0 && name.length <= this.maxLength;
    const text = name.toString();
    return text !== '' && text.length <= this.maxLength && !CONTROL_CHARACTER.test(text);
  }
}
