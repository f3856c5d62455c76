import type { Task } from '@metricat/base';
import { type Catalog, type Field, IdSet } from '@metricat/catalog';
import type { Condition } from '@metricat/graphite';
import { passesFilter } from '@metricat/patterns';
import { Lines } from '../lines';
import { LabelIndex } from './label-index';

function* passingNames({ names }: Catalog, field: Field, condition: Condition): Task<IdSet> {
  const index = names[field];
  if (condition.isPrefixEnough)
    return IdSet.range(index.size, ...new Lines(index.table).startingWith(condition.prefix));
  const passing = new IdSet(index.size);
  yield* passing.setAll(yield* index.filter(condition.filter), true);
  return passing;
}

/** Whether the condition is negated is left to the caller. */
export function* passingMetrics(catalog: Catalog, condition: Condition): Task<IdSet> {
  const { tag, filter, prefix } = condition;
  const { size } = catalog.names.metric;
  const labels = yield* LabelIndex.of(catalog);
  const passesEmpty = passesFilter(filter, '');
  const passing =
    tag === 'metric'
      ? yield* passingNames(catalog, tag, condition)
      : IdSet.range(size, 0, passesEmpty ? size : 0);
  // Those were judged by their whole names, labels and all.
  if (tag === 'metric') yield* passing.setAll(labels.labelled, false);
  if (filter === '') {
    for (const ids of labels.metricLists(tag)) yield* passing.setAll(ids, false);
    return passing;
  }
  for (const { value, ids } of labels.terms(tag, passesEmpty ? '' : prefix)) {
    yield* passing.setAll(ids, passesFilter(filter, value));
    // An exact value comes before all that start with it.
    if (typeof filter === 'string') break;
  }
  return passing;
}

/** The names of a field that meet all of the conditions. Undefined if there are no conditions. */
export function* namesMeeting(
  catalog: Catalog,
  field: Field,
  conditions: Condition[] = [],
): Task<IdSet | undefined> {
  let meeting: IdSet | undefined;
  for (const condition of conditions) {
    const passing =
      field === 'metric' ? passingMetrics(catalog, condition) : passingNames(catalog, field, condition);
    if (meeting || condition.isNegated) {
      meeting ??= IdSet.range(catalog.names[field].size);
      yield* meeting.narrow(yield* passing, !condition.isNegated);
    } else meeting = yield* passing;
  }
  return meeting;
}
