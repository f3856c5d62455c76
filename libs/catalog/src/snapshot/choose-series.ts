import { IntList } from '../ids';
import type { Repeats } from './sort-rows';

/** Reading an entry reads all its series, so a rule that merges a whole store must not make that boundless. */
export const MAX_SERIES_PER_ENTRY = 64;

/** Two rows of one entry have the same locator if they agree in both. */
export interface LocatorParts {
  templateOf: (row: number) => number;
  sourceOf: (row: number) => number;
}

/** Counts by sorting, since one entry may have more rows than a Set can hold. */
function countSeries(
  firstRow: number,
  otherRows: Uint32Array,
  { templateOf, sourceOf }: LocatorParts,
): number {
  const pairs = new Uint32Array(2 * (otherRows.length + 1));
  for (let i = 0; i <= otherRows.length; i++) {
    const row = otherRows[i] ?? firstRow;
    pairs[2 * i] = templateOf(row);
    pairs[2 * i + 1] = sourceOf(row);
  }
  new BigUint64Array(pairs.buffer).sort();
  let count = 0;
  for (let i = 0; i < pairs.length; i += 2)
    if (pairs[i] !== pairs[i - 2] || pairs[i + 1] !== pairs[i - 1]) count++;
  return count;
}

/** Which repeated rows become further series of their entries: each name once, in the order listed, up to the cap. */
export function chooseSeries(rowOfEntry: Uint32Array, repeats: Repeats, parts: LocatorParts) {
  const kept = { rows: new IntList(), entries: new IntList() };
  const capped = { entries: new IntList(), omittedCounts: new IntList(), firstOmittedRows: new IntList() };
  const templates = new Uint32Array(MAX_SERIES_PER_ENTRY);
  const sources = new Uint32Array(MAX_SERIES_PER_ENTRY);

  function chooseFor(entry: number, from: number, to: number): void {
    const firstRow = rowOfEntry[entry]!;
    templates[0] = parts.templateOf(firstRow);
    sources[0] = parts.sourceOf(firstRow);
    for (let i = from, count = 1; i < to; i++) {
      const row = repeats.rows[i]!;
      const template = parts.templateOf(row);
      const source = parts.sourceOf(row);
      let same = 0;
      while (same < count && (templates[same] !== template || sources[same] !== source)) same++;
      if (same < count) continue;
      if (count === MAX_SERIES_PER_ENTRY) {
        capped.entries.push(entry);
        capped.omittedCounts.push(countSeries(firstRow, repeats.rows.subarray(from, to), parts) - count);
        capped.firstOmittedRows.push(row);
        return;
      }
      templates[count] = template;
      sources[count++] = source;
      kept.rows.push(row);
      kept.entries.push(entry);
    }
  }

  for (let from = 0, to = 0; from < repeats.rows.length; from = to) {
    const entry = repeats.entries[from]!;
    while (repeats.entries[to] === entry) to++;
    chooseFor(entry, from, to);
  }
  return { kept, capped };
}
