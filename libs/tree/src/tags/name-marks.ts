import { inSlices, type Task } from '@metricat/base';
import { type Catalog, type Field, mark } from '@metricat/catalog';
import type { Condition } from '@metricat/graphite';
import { passesFilter } from '@metricat/patterns';
import { Lines } from '../lines';
import { setAll } from '../loops';
import { LabelIndex } from './label-index';

function* passingNames({ names }: Catalog, field: Field, condition: Condition): Task<Uint8Array> {
  const index = names[field];
  if (!condition.isPrefixEnough) return yield* mark([yield* index.filter(condition.filter)], index.size);
  return new Uint8Array(index.size).fill(1, ...new Lines(index.table).startingWith(condition.prefix));
}

function* passingMetrics(catalog: Catalog, condition: Condition): Task<Uint8Array> {
  const { tag, filter, prefix } = condition;
  const labels = yield* LabelIndex.of(catalog);
  const passesEmpty = passesFilter(filter, '');
  const marks =
    tag === 'metric'
      ? yield* passingNames(catalog, 'metric', condition)
      : new Uint8Array(catalog.names.metric.size).fill(Number(passesEmpty));
  // Those were marked by their whole names, labels and all.
  if (tag === 'metric') yield* setAll(marks, labels.labelled, 0);
  for (const { value, ids } of labels.terms(tag, passesEmpty ? '' : prefix))
    yield* setAll(marks, ids, Number(passesFilter(filter, value)));
  return marks;
}

/** A flag for each name of a field, set if it meets all of the conditions. Undefined if there are none. */
export function* namesMeeting(
  catalog: Catalog,
  field: Field,
  conditions: Condition[],
): Task<Uint8Array | undefined> {
  let all: Uint8Array | undefined;
  for (const condition of conditions) {
    const marks = yield* field === 'metric'
      ? passingMetrics(catalog, condition)
      : passingNames(catalog, field, condition);
    const [earlier, flip] = [all, Number(condition.isNegated)];
    yield* inSlices(earlier || flip ? marks.length : 0, (from, to) => {
      for (let id = from; id < to; id++) marks[id] = (marks[id]! ^ flip) & (earlier ? earlier[id]! : 1);
    });
    all = marks;
    yield;
  }
  return all;
}
