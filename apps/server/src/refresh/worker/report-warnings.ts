import { MAX_SERIES_PER_ENTRY, type Tally } from '@metricat/catalog';
import { UNWRITTEN_PATTERN } from '@metricat/connectors';
import { patternSlips } from '@metricat/patterns';
import { asSample, type Report } from '../../database/refresh-report';

const suchAs = ([name]: string[]): string => `such as ${JSON.stringify(name)}`;

/** Reasons may quote a back end, so there can be as many as there are series. */
const MAX_REASONS = 20;

/** Why connectors left series out. */
export class SkipReasons {
  private readonly tallies = new Map<string, Tally>();

  add(reason: string, name: string): void {
    const key = this.tallies.has(reason) || this.tallies.size < MAX_REASONS ? reason : 'other reasons';
    const tally = this.tallies.get(key);
    if (tally) tally.count++;
    else this.tallies.set(key, { count: 1, samples: [asSample(name)] });
  }

  warnings(): string[] {
    return Array.from(
      this.tallies,
      ([reason, { count, samples }]) => `left out ${count} series, ${suchAs(samples)}: ${reason}`,
    );
  }
}

/** What the counts say about the set-up. */
export function warningsFromCounts(
  { counts, samples, idle }: Report,
  omitted: Tally,
  pattern: unknown,
): string[] {
  const warnings: string[] = [];
  if (counts.listed === 0)
    warnings.push(idle ? 'no series has had data within lookback' : 'the back end lists no series');
  else if (pattern === UNWRITTEN_PATTERN)
    warnings.push(
      'there is no pattern yet: write one with (?P<source>...) and (?P<metric>...) to split these names',
    );
  else if (counts.unmatched === counts.listed) {
    const subject =
      typeof pattern === 'string' && pattern ? 'settings.pattern matched' : 'the settings give a source for';
    const slips = typeof pattern === 'string' ? patternSlips(pattern) : [];
    warnings.push(
      [`${subject} none of the ${counts.listed} series, ${suchAs(samples.unmatched)}`, ...slips].join('; '),
    );
  } else if (counts.entries === 0 && counts.discarded > 0) {
    warnings.push(
      `the rules left no entry: they discarded ${counts.discarded} series, ${suchAs(samples.discarded)}`,
    );
  } else if (counts.entries === 0) {
    warnings.push(`no series gives a valid source and metric, ${suchAs(samples.invalid)}`);
  }
  if (counts.duplicates > 0) {
    warnings.push(
      `names collide: ${counts.duplicates} series, ${suchAs(samples.duplicates)}, give the same entry as an earlier one and only fill its gaps`,
    );
  }
  if (omitted.count > 0) {
    warnings.push(
      `an entry stands for at most ${MAX_SERIES_PER_ENTRY} series: ${omitted.count} more, ${suchAs(omitted.samples)}, are never read`,
    );
  }
  return warnings;
}
