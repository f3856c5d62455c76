import type { Entry } from '@metricat/catalog';
import type { Span } from '@metricat/patterns';

export const SAMPLE_COUNT = 5;
const MAX_SAMPLE_LENGTH = 500;

export type Loss = 'unmatched' | 'discarded' | 'invalid' | 'duplicates';

/** What became of each series that a back end listed. */
export interface Report {
  counts: Record<'listed' | Loss | 'entries', number>;
  samples: Record<Loss, string[]>;
  warnings: string[];
  /** Series that `lookback` left out, which are in no count. Absent if that is not known. */
  idle?: number;
  /** The URL that the listing came from. */
  address?: string;
}

/** What a refresh removes from the entries that a provider had. */
export interface Shrinkage {
  entries: number;
  removed: number;
  samples: Entry[];
}

export const emptyReport = (): Report => ({
  counts: { listed: 0, unmatched: 0, discarded: 0, invalid: 0, duplicates: 0, entries: 0 },
  samples: { unmatched: [], discarded: [], invalid: [], duplicates: [] },
  warnings: [],
});

export const asSample = (name: string): string => name.slice(0, MAX_SAMPLE_LENGTH);

export function recordLoss({ counts, samples }: Report, loss: Loss, name: Span | string): void {
  counts[loss]++;
  if (samples[loss].length < SAMPLE_COUNT) samples[loss].push(asSample(name.toString()));
}
