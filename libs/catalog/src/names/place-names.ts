import type { Task } from '@metricat/base';
import { type Ids, NO_IDS } from '../ids';
import { compareLines, type NameTable } from './name-table';

const STEPS_PER_SLICE = 1024;
/** Tables that are nearly equal are compared this many names at a time. */
const RUN = 64;

/*
 * A _place_ says where a name belongs in a sorted table. It is odd for the table's own names, and even for the
 * gaps before them. So places are in the order of their names.
 */
export const placeOf = (id: number): number => 2 * id + 1;
export const isTaken = (place: number): boolean => (place & 1) === 1;
/** The id of the name in a place, or of the one after a gap. */
export const idAt = (place: number): number => place >>> 1;

/** Looks ahead from `first` in growing strides, and then bisects. */
function search(within: NameTable, first: number, stride: number, name: Buffer, start: number): number {
  const { bytes, offsets, size } = within;
  for (let low = first, high = size, step = stride; ; step = Math.min(2 * step, size)) {
    if (low === high) return 2 * low;
    const probe = Math.min(low + step - 1, (low + high) >>> 1);
    const order = compareLines(bytes, offsets[probe]!, name, start);
    if (order === 0) return placeOf(probe);
    if (order < 0) low = probe + 1;
    else high = probe;
  }
}

function isSameRun(a: NameTable, aId: number, b: NameTable, bId: number): boolean {
  if (aId + RUN > a.size || bId + RUN > b.size) return false;
  const [aStart, aEnd] = [a.offsets[aId]!, a.offsets[aId + RUN]!];
  const [bStart, bEnd] = [b.offsets[bId]!, b.offsets[bId + RUN]!];
  return aEnd - aStart === bEnd - bStart && a.bytes.compare(b.bytes, bStart, bEnd, aStart, aEnd) === 0;
}

/** The place of each name of a sorted table in another. The `likely` ids there are tried before any search. */
export function* placeNames(names: NameTable, within: NameTable, likely: Ids = NO_IDS): Task<Uint32Array> {
  const places = new Uint32Array(names.size);
  const stride = Math.max(Math.floor(within.size / names.size), 1);
  let [id, next, tried] = [0, 0, 0];

  function step(): void {
    if (id % RUN === 0 && isSameRun(names, id, within, next)) {
      for (const end = id + RUN; id < end;) places[id++] = placeOf(next++);
      return;
    }
    const start = names.offsets[id]!;
    while (tried < likely.length && likely[tried]! < next) tried++;
    const order =
      tried < likely.length
        ? compareLines(within.bytes, within.offsets[likely[tried]!]!, names.bytes, start)
        : 1;
    if (order < 0) next = likely[tried]! + 1;
    else {
      const place = order === 0 ? placeOf(likely[tried]!) : search(within, next, stride, names.bytes, start);
      places[id++] = place;
      next = idAt(place + 1);
    }
  }

  function advance(): void {
    for (let steps = 0; steps < STEPS_PER_SLICE && id < names.size; steps++) step();
  }

  while (id < names.size) {
    advance();
    yield;
  }
  return places;
}
