import { runToEnd } from '@metricat/base';
import { IntList, pick } from '../ids';
import { Postings } from '../postings';
import type { Spares } from '../spares';

/** A sort key for each item, from 0 to below `count`. */
interface Keys {
  values: Uint32Array;
  count: number;
}

/** The rows that give the same entry as an earlier one, by entry and then in the order listed. */
export interface Repeats {
  rows: Uint32Array;
  entries: Uint32Array;
}

const sortBy = ({ values, count }: Keys): Uint32Array => runToEnd(Postings.group(values, count)).values;

/** Numbers the distinct pairs of origin and source in order. */
export function groupHeads(origin: Keys, source: Keys): { ofHead: Keys; firstHeads: Uint32Array } {
  const bySource = sortBy(source);
  const order = runToEnd(Postings.group(pick(origin.values, bySource), origin.count, bySource)).values;
  const values = new Uint32Array(order.length);
  const firstHeads = new IntList();
  for (let i = 0; i < order.length; i++) {
    const head = order[i]!;
    const previous = order[Math.max(i - 1, 0)]!;
    if (
      i === 0 ||
      source.values[head] !== source.values[previous] ||
      origin.values[head] !== origin.values[previous]
    )
      firstHeads.push(head);
    values[head] = firstHeads.length - 1;
  }
  return { ofHead: { values, count: firstHeads.length }, firstHeads: firstHeads.view() };
}

/** Row numbers by group and metric. Of equal rows the first to arrive stays, and the rest are set aside. */
export function sortRows(headOfRow: Uint32Array, groupOfHead: Keys, metric: Keys, spares: Spares) {
  const byMetric = runToEnd(Postings.group(metric.values, metric.count, undefined, spares));
  spares.give(byMetric.starts);
  const groupOfRow = pick(headOfRow, byMetric.values, spares.take(headOfRow.length));
  pick(groupOfHead.values, groupOfRow, groupOfRow);
  const { starts, values: rows } = runToEnd(
    Postings.group(groupOfRow, groupOfHead.count, byMetric.values, spares),
  );
  spares.give(groupOfRow, byMetric.values);

  const repeatedRows = new IntList();
  const repeatedEntries = new IntList();
  let kept = 0;
  for (let group = 0, i = 0; group < groupOfHead.count; group++) {
    for (let previous = -1; i < starts[group + 1]!; i++) {
      const row = rows[i]!;
      if (metric.values[row] === previous) {
        repeatedRows.push(row);
        repeatedEntries.push(kept - 1);
      } else rows[kept++] = row;
      previous = metric.values[row]!;
    }
    starts[group + 1] = kept;
  }
  const repeats: Repeats = { rows: repeatedRows.view(), entries: repeatedEntries.view() };
  return { rows: rows.subarray(0, kept), starts, repeats };
}

export function invert({ starts, values }: Postings, valueCount: number, spares: Spares): Postings {
  const keys = spares.take(values.length);
  for (let key = 0; key < starts.length - 1; key++) keys.fill(key, starts[key], starts[key + 1]);
  const inverted = runToEnd(Postings.group(values, valueCount, keys, spares));
  spares.give(keys);
  return inverted;
}
