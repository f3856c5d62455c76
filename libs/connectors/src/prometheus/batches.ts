import { groupBy, inBatches } from '@metricat/base';
import { type Labels, NAME, parseSeries, selectableLabels } from './selector';

/** A selector may match this many times the series that are wanted of it. */
const MOST_SURPLUS = 2;

interface Listed {
  name: string;
  labels: Labels;
}

/** The ways in which labels divide the series, coarsest first. Labels that go together, as a pod's name and address do, give one. */
function divisionsOf(series: Listed[]): Listed[][][] {
  const divisions = new Map<string, Listed[][]>();
  for (const label of selectableLabels(series[0]?.labels ?? {})) {
    const parts = groupBy(series, ({ labels }) => labels[label]);
    const pattern = series.map(({ labels }) => parts.get(labels[label])?.[0]?.name).join();
    if (parts.size > 1) divisions.set(pattern, [...parts.values()]);
  }
  return [...divisions.values()].sort((a, b) => a.length - b.length);
}

/** A selector matches every combination of the values in it, so series are divided until those are few. */
function selectable(series: Listed[]): Listed[][] {
  const divisions = divisionsOf(series);
  const combinations = divisions.reduce((product, { length }) => product * length, 1);
  return combinations <= MOST_SURPLUS * series.length ? [series] : (divisions[0] ?? []).flatMap(selectable);
}

/** Batches that one selector each can read. A batch has one metric name, since functions drop that from their results. */
export function batchesOf(names: string[], size: number): string[][] {
  const alike = groupBy(
    names.toSorted().map((name) => ({ name, labels: parseSeries(name) ?? {} })),
    ({ labels }) => JSON.stringify([labels[NAME], selectableLabels(labels)]),
  );
  return [...alike.values()]
    .flatMap((series) => [...inBatches(series, size)])
    .flatMap(selectable)
    .map((batch) => batch.map(({ name }) => name));
}
