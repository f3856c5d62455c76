import { escapedForPattern, inBatches, messageOf } from '@metricat/base';
import { describedEntries, type Entry, keyOf } from '@metricat/replies';
import type { z } from 'zod';
import { complain } from '../output/terminal';
import type { Api } from './api';

export type DescribedEntry = z.output<typeof describedEntries>[number];

/** Their names must fit in a URL. */
const ENTRIES_PER_REQUEST = 25;
const NAME_LENGTH = 80;

/** A filter for the names that start like one of these. A Prometheus name may start with `{"`. */
function startingLike(names: string[]): string {
  const starts = new Set(names.map((name) => Array.from(name).slice(0, NAME_LENGTH).join('')));
  const patterns = [...starts].map(escapedForPattern);
  return `regexp:^(?:\\{")?(?:${patterns.join('|')})`;
}

/**
 * The paths, kinds and units of these entries, among others with like names; a metric may lack its labels. Values
 * are of use without units, so a failure is only a warning.
 */
export async function detailsAround(api: Api, entries: Entry[]): Promise<DescribedEntry[]> {
  const distinct = new Map(entries.map((entry) => [keyOf(entry), entry]));
  const found: DescribedEntry[][] = [];
  try {
    for (const batch of inBatches([...distinct.values()], ENTRIES_PER_REQUEST)) {
      const filter = (field: keyof Entry) => startingLike(batch.map((entry) => entry[field]));
      const filters = { origin: filter('origin'), source: filter('source'), metric: filter('metric') };
      const params = { ...filters, details: true, limit: 0 };
      found.push((await api.request({ url: 'catalog/series', params }, describedEntries)).body);
    }
  } catch (error) {
    complain(`warning: some units may be missing: ${messageOf(error)}`);
  }
  return found.flat();
}
