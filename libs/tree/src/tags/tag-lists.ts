import type { Task } from '@metricat/base';
import { type Catalog, entriesOf, type Field, IdSet, NO_IDS } from '@metricat/catalog';
import { type Condition, OWN_TAGS } from '@metricat/graphite';
import { Lines } from '../lines';
import { filtered, hasAny, mapped, merged, type Stream } from '../stream';
import { LabelIndex, type Term } from './label-index';
import { fieldOf, TagSelection } from './tag-selection';

function* namesOf({ names }: Catalog, field: Field, prefix: string, used: IdSet): Stream<Term> {
  const { table } = names[field];
  const [from, to] = new Lines(table).startingWith(prefix);
  for (let id = used.next(from); id < to; id = used.next(id + 1))
    yield { value: table.name(id), ids: Uint32Array.of(id) };
}

const labelsOf = (labels: LabelIndex, tag: string, prefix: string, used: IdSet): Stream<Term> =>
  filtered(labels.terms(tag, prefix), ({ ids }) => ids.some((id) => used.has(id)));

/** In order. A metric that occurs both with labels and without comes twice. */
function* termsOf(catalog: Catalog, tag: string, prefix: string, conditions: Condition[]): Stream<Term> {
  const selection = yield* TagSelection.of(catalog, conditions, tag === 'name' ? prefix : '');
  if (tag === 'name')
    return yield* mapped(selection.leaves(), ({ path }) =>
      path.startsWith(prefix) ? { value: path, ids: NO_IDS } : undefined,
    );
  if (tag === 'origin' || tag === 'source')
    return yield* namesOf(catalog, tag, prefix, yield* selection.usedNames(tag));

  const labels = yield* LabelIndex.of(catalog);
  const used = yield* selection.usedMetrics();
  const terms = labelsOf(labels, tag, prefix, used);
  if (tag !== 'metric') return yield* terms;
  if (labels.labelled.length === 0) return yield* namesOf(catalog, tag, prefix, used);
  const unlabelled = IdSet.range(catalog.names.metric.size);
  yield* unlabelled.narrow(used, true);
  yield* unlabelled.setAll(labels.labelled, false);
  yield* merged(namesOf(catalog, tag, prefix, unlabelled), terms, ({ value }) => value);
}

/** The values of a tag that start with a prefix, among the series that meet the conditions, in order. */
export function tagValues(
  catalog: Catalog,
  tag: string,
  prefix: string,
  conditions: Condition[],
): Stream<string> {
  let previous: string | undefined;
  return mapped(termsOf(catalog, tag, prefix, conditions), ({ value }) =>
    value === previous ? undefined : (previous = value),
  );
}

function* seriesCount(catalog: Catalog, tag: string, { ids }: Term): Task<number> {
  let count = tag === 'name' ? 1 : 0;
  for (const id of ids) {
    count += entriesOf(catalog, fieldOf(tag), id);
    yield;
  }
  return count;
}

/** The wanted values of a tag, in order, each with the number of its series. */
export function* countedValues(
  catalog: Catalog,
  tag: string,
  isWanted: (value: string) => boolean,
): Stream<{ value: string; count: number }> {
  let last: { value: string; count: number } | undefined;
  for (const term of filtered(termsOf(catalog, tag, '', []), ({ value }) => isWanted(value))) {
    if (term && term.value !== last?.value) {
      yield last;
      last = { value: term.value, count: 0 };
    }
    if (term && last) last.count += yield* seriesCount(catalog, tag, term);
    else yield;
  }
  yield last;
}

/** The tags that start with a prefix, among the series that meet the conditions, in order. */
export function* tagKeys(catalog: Catalog, prefix: string, conditions: Condition[]): Stream<string> {
  const selection = yield* TagSelection.of(catalog, conditions);
  if (yield* selection.isEmpty()) return;
  const labels = yield* LabelIndex.of(catalog);
  const used =
    labels.keys.length === 0 || selection.isEverything ? undefined : yield* selection.usedMetrics();

  function* labelKeys(): Stream<string> {
    for (const key of labels.keys) {
      const isWanted = key.startsWith(prefix) && (!used || (yield* hasAny(labelsOf(labels, key, '', used))));
      yield isWanted ? key : undefined;
    }
  }
  yield* merged(
    filtered(OWN_TAGS, (key) => key.startsWith(prefix)),
    labelKeys(),
    (key) => key,
  );
}
