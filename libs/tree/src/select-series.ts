import { compareCodePoints, type Task } from '@metricat/base';
import type { Catalog, Entry } from '@metricat/catalog';
import * as graphite from '@metricat/graphite';

export interface SelectedSeries {
  entry: Entry;
  name: string;
  tags: graphite.Tags;
}

/** In order of name. Throws an ArgumentError. */
export function* selectSeries(
  catalog: Catalog,
  selection: graphite.Selection,
  limits: { graphite_series: number; graphite_braces: number },
): Task<SelectedSeries[]> {
  const glob = 'glob' in selection ? graphite.Glob.parse(selection.glob, limits) : undefined;
  const conditions = 'glob' in selection ? [] : graphite.parseConditions(selection.conditions);
  const selected: SelectedSeries[] = [];
  for (let pair = 0; pair < catalog.pairs.size; pair++) {
    for (const metric of yield* catalog.pairs.metricsOf(pair)) {
      const entry = catalog.entryAt(pair, metric);
      const head = [entry.origin, entry.source].map((name) => graphite.spell(name, graphite.asOneNode));
      const path = [...head, graphite.spell(entry.metric, graphite.asMetricNodes)].join('.');
      const tags = graphite.tagsOf(path, entry);
      const isMatch = glob
        ? Array.from(path).reduce((state, letter) => state.step(letter.codePointAt(0)!), glob.start).accepts
        : conditions.every((condition) => graphite.meets(condition, tags[condition.tag] ?? ''));
      if (isMatch) selected.push({ entry, name: glob ? path : graphite.taggedName(tags), tags });
      if (selected.length > limits.graphite_series)
        throw new graphite.ArgumentError(
          `more than ${limits.graphite_series} series match (limits.graphite_series)`,
        );
      yield;
    }
  }
  return selected.sort((a, b) => compareCodePoints(a.name, b.name));
}
