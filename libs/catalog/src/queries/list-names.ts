import { inSlices, type Task } from '@metricat/base';
import type { NameFilter } from '@metricat/patterns';
import type { Catalog, Page, Scope } from '../catalog';
import type { Field } from '../entry';
import { idRange, type Ids, pick, union } from '../ids';
import { NameList } from '../names/name-list';

/** A snapshot with one origin has all of its metrics there, so its entries need no visit. */
function metricsOfWholeSnapshots({ members, names }: Catalog, origin: string): Ids[] | undefined {
  const holders = members.flatMap(({ snapshot }, member) =>
    snapshot.names.origin.find(origin) < 0 ? [] : member,
  );
  if (holders.some((member) => members[member]!.snapshot.names.origin.size > 1)) return undefined;
  return holders.map((member) => names.metric.allOf(member));
}

/** The names within a scope; undefined stands for all of them. */
function* namesIn(catalog: Catalog, field: Field, { origin, source }: Scope): Task<Ids | undefined> {
  if (field === 'origin') return undefined;
  const pairs = catalog.pairsIn(field === 'source' ? { origin } : { origin, source });
  if (!pairs || pairs.length === catalog.pairs.size) return undefined;
  if (field === 'source') return pick(catalog.pairs.source, pairs);

  const whole =
    origin !== undefined && source === undefined ? metricsOfWholeSnapshots(catalog, origin) : undefined;
  const lists = whole ?? [];
  if (!whole) {
    yield* inSlices(
      pairs.length,
      (from, to) => {
        for (const pair of pairs.subarray(from, to)) lists.push(...catalog.pairs.partMetrics(pair));
      },
      64,
    );
  }
  return yield* union(lists, catalog.names.metric.size);
}

export interface NamesQuery extends Scope, Page {
  filter?: NameFilter;
}

export function* listNames(
  catalog: Catalog,
  field: Field,
  query: NamesQuery,
): Task<{ total: number; names: NameList }> {
  const index = catalog.names[field];
  const within = yield* namesIn(catalog, field, query);
  const ids = query.filter === undefined ? within : yield* index.filter(query.filter, within);

  const total = ids?.length ?? index.size;
  const from = Math.min(query.offset, total);
  const to = Math.min(from + query.limit, total);
  return { total, names: new NameList(index.table, ids?.subarray(from, to) ?? idRange(from, to)) };
}
