import { Scratch, Span } from '@metricat/patterns';
import { IntList, pick } from '../ids';
import { NameBuffer } from '../names/name-buffer';
import { NameCache } from '../names/name-cache';
import { sortNames } from '../names/sort-names';
import type { Spares } from '../spares';
import { stemLength } from './locator';
import type { ChosenNames } from './stored-arrays';

/** Ordered by how bad they are. An outcome above these is KEPT plus the length of the name's stem. */
export const [DISCARDED, INVALID, KEPT] = [0, 1, 2];

const CONTROL_CHARACTER = /\p{Cc}/u;
const NOTHING = new Span();

/** Ascending, at the start of `room`, which has a zero for each id that there can be. */
function distinctIds(ids: Uint32Array, room: Uint32Array): Uint32Array {
  for (let i = 0; i < ids.length; i++) room[ids[i]!] = 1;
  let count = 0;
  for (let id = 0; id < room.length; id++) if (room[id]) room[count++] = id;
  return room.subarray(0, count);
}

/** Collects the names of one field. `rename` runs once for a listed name that keeps coming. */
export class FieldBuilder {
  private readonly listed = new NameCache();
  private readonly idOfListed = new IntList();
  private readonly final = new NameBuffer();
  /** A byte for each id. */
  private readonly outcomes = new Scratch();

  constructor(
    private readonly rename: (name: Span) => Span | undefined,
    private readonly maxLength: number,
  ) {}

  /** Takes note of a name as listed, and gives an id for it. */
  see(name: Span): number {
    const { idOfListed } = this;
    const cached = this.listed.idOf(name);
    if (cached >= 0 && cached < idOfListed.length) return idOfListed.at(cached);
    const id = this.admit(name);
    if (cached >= 0) idOfListed.push(id);
    return id;
  }

  outcomeOf(id: number): number {
    return this.outcomes.bytes[id]!;
  }

  /** Gives the sorted, distinct final forms of the names that are used, and turns each id into its position among them. */
  finish(usedIds: Uint32Array, spares: Spares): ChosenNames {
    const names = this.final.table();
    const sorted = distinctIds(usedIds, spares.take(names.size));
    const repeats = sortNames(names, sorted, spares);
    const ranks = spares.take(names.size);
    let size = 0;
    for (let position = 0; position < sorted.length; position++) {
      const id = sorted[position]!;
      if (!repeats[position]) sorted[size++] = id;
      ranks[id] = size - 1;
    }
    pick(ranks, usedIds, usedIds);
    spares.give(ranks);
    return { table: names, ids: sorted.subarray(0, size) };
  }

  private admit(listed: Span): number {
    const name = this.rename(listed);
    const isValid = name !== undefined && this.isValid(name);
    this.outcomes.appendByte(isValid ? KEPT + stemLength(listed, name) : name ? INVALID : DISCARDED);
    return this.final.add(isValid ? name : NOTHING);
  }

  private isValid(name: Span): boolean {
    if (name.isPlain) return name.length > 0 && name.length <= this.maxLength;
    const text = name.toString();
    return text !== '' && text.length <= this.maxLength && !CONTROL_CHARACTER.test(text);
  }
}
