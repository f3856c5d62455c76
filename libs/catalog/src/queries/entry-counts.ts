import { runToEnd } from '@metricat/base';
import type { Catalog } from '../catalog';
import { union } from '../ids';

/** How many distinct entries have a name. */
export function entriesOf({ pairs }: Catalog, field: 'origin' | 'source' | 'metric', id: number): number {
  if (field === 'metric') {
    const lists = pairs.withMetric(id).map((held) => held.pairs);
    return runToEnd(union(lists, pairs.size)).length;
  }
  const ofName = field === 'origin' ? pairs.ofOrigin : pairs.ofSource;
  return ofName.of(id).reduce((sum, pair) => sum + pairs.entriesIn(pair), 0);
}
