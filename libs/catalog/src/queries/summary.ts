import type { Catalog, Scope } from '../catalog';

export interface Summary {
  origins: number;
  sources: number;
  metrics: number;
}

/**
 * Counts as Facette does: once for each provider and parent that has the name. The origin narrows the
 * sources and the metrics; the source narrows the metrics only.
 */
export function summarize(catalog: Catalog, scope: Scope): Summary {
  const { size, members, copiesBefore } = catalog.pairs;

  function total(before: Uint32Array, within: Scope): number {
    const pairs = catalog.pairsIn(within);
    if (!pairs) return before[size]!;
    if (within.source !== undefined)
      return pairs.reduce((sum, pair) => sum + before[pair + 1]! - before[pair]!, 0);
    // The pairs of one origin are consecutive.
    return pairs.length === 0 ? 0 : before[pairs.at(-1)! + 1]! - before[pairs[0]!]!;
  }

  return {
    origins: catalog.members.reduce((sum, { snapshot }) => sum + snapshot.names.origin.size, 0),
    sources: total(members.starts, { origin: scope.origin }),
    metrics: total(copiesBefore, scope),
  };
}
