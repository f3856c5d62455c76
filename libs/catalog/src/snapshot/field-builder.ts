import { IntList } from '../ids';
import { NamePool } from '../names/name-pool';
import type { NameTable } from '../names/name-table';
import { sortNames } from '../names/sort-names';
import { stemLength } from './locator';

export const DISCARDED = 0xffffffff;
export const INVALID = 0xfffffffe;

const CONTROL_CHARACTER = /\p{Cc}/u;

/** Collects one field of the entries. `rename` runs once for each distinct listed name. */
export class FieldBuilder {
  readonly listed = new NamePool();
  private readonly final = new NamePool();
  private readonly outcomes = new IntList();
  private readonly stemLengths = new IntList();
  private readonly rows = new IntList();

  constructor(
    private readonly rename: (name: string) => string | undefined,
    private readonly maxLength: number,
  ) {}

  /** Takes note of a name as listed, and gives its id in `listed`. */
  see(name: string): number {
    const id = this.listed.intern(name);
    if (id === this.outcomes.length) {
      const renamed = this.rename(name);
      this.outcomes.push(renamed === undefined ? DISCARDED : this.admit(renamed));
      this.stemLengths.push(stemLength(name, renamed ?? ''));
    }
    return id;
  }

  /** The id of the final name, DISCARDED or INVALID. */
  outcomeOf(listedId: number): number {
    return this.outcomes.at(listedId);
  }

  stemLengthOf(listedId: number): number {
    return this.stemLengths.at(listedId);
  }

  addRow(listedId: number): void {
    this.rows.push(this.outcomes.at(listedId));
  }

  /** The names that some row uses, sorted, and each row's position among them. Call it once. */
  finish(): { table: NameTable; rows: Uint32Array } {
    const names = this.final.table();
    const rows = this.rows.view();
    const ranks = new Uint32Array(names.size);
    for (let row = 0; row < rows.length; row++) ranks[rows[row]!] = 1;
    const used = new IntList();
    for (let id = 0; id < ranks.length; id++) if (ranks[id]) used.push(id);

    const sorted = used.view();
    sortNames(names, sorted);
    for (let rank = 0; rank < sorted.length; rank++) ranks[sorted[rank]!] = rank;
    for (let row = 0; row < rows.length; row++) rows[row] = ranks[rows[row]!]!;
    return { table: names.subset(sorted), rows };
  }

  private admit(name: string): number {
    const isValid = name !== '' && name.length <= this.maxLength && !CONTROL_CHARACTER.test(name);
    return isValid ? this.final.intern(name) : INVALID;
  }
}
