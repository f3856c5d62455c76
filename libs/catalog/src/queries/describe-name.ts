import { inSlices, type Task } from '@metricat/base';
import type { Catalog, Scope } from '../catalog';
import type { Field } from '../entry';
import { distinct, type Ids, intersection, NO_IDS, pick } from '../ids';
import { NameList } from '../names/name-list';
import { compareNames } from '../names/name-table';

export interface NameDescription {
  origins: NameList;
  sources: NameList;
  providers: string[];
}

interface Occurrences {
  pairLists: Ids[];
  members: Iterable<number>;
}

function occurrencesOfMetric(catalog: Catalog, name: string, scope: Scope): Occurrences {
  const within = catalog.pairsIn(scope);
  const held = catalog.pairs
    .withMetric(catalog.names.metric.table.find(name))
    .map(({ member, pairs }) => ({ member, pairs: within ? intersection(within, pairs) : pairs }))
    .filter(({ pairs }) => pairs.length > 0);
  return { pairLists: held.map(({ pairs }) => pairs), members: held.map(({ member }) => member) };
}

function* occurrencesOfScope(catalog: Catalog, scope: Scope): Task<Occurrences> {
  const pairs = catalog.pairsIn(scope) ?? NO_IDS;
  const members = new Set<number>();
  yield* inSlices(pairs.length, (from, to) => {
    for (const pair of pairs.subarray(from, to))
      for (const member of catalog.pairs.members.of(pair)) members.add(member);
  });
  return { pairLists: [pairs], members };
}

/** Where a name occurs within a scope, or undefined if it does not. */
export function* describeName(
  catalog: Catalog,
  field: Field,
  name: string,
  scope: Scope,
): Task<NameDescription | undefined> {
  const { pairLists, members } =
    field === 'metric'
      ? occurrencesOfMetric(catalog, name, scope)
      : yield* occurrencesOfScope(
          catalog,
          field === 'origin' ? { origin: name } : { origin: scope.origin, source: name },
        );
  const providers = Array.from(members, (member) => catalog.members[member]!.name).sort(compareNames);
  if (providers.length === 0) return undefined;

  function* namesOf(parent: 'origin' | 'source'): Task<NameList> {
    const { table } = catalog.names[parent];
    const lists = pairLists.map((pairs) => pick(catalog.pairs[parent], pairs));
    return new NameList(table, yield* distinct(lists, table.size));
  }
  return { origins: yield* namesOf('origin'), sources: yield* namesOf('source'), providers };
}
