import { type Details, type Entry, entryCount, type Snapshot, SnapshotBuilder } from '@metricat/catalog';
import {
  type Backend,
  BackendError,
  type Batch,
  type ListingNotes,
  type PlainNames,
  type SpanMapping,
  stringsOf,
} from '@metricat/connectors';
import { type Renamer, renamerFor } from '@metricat/filters';
import { Span } from '@metricat/patterns';
import type { Job } from './messages';
import { emptyReport, type Loss, recordLoss, type Report, SAMPLE_COUNT } from '../../database/refresh-report';
import { SkipReasons, warningsFromCounts } from './report-warnings';

/** A listed name holds an origin, a source, a metric and more, and rules may yet shorten them. */
export const NAMES_PER_LISTED_NAME = 4;

export class TooManySeriesError extends BackendError {}

/** A listed series, before duplicates are known. */
export interface Sighting {
  name: string;
  outcome: 'kept' | Loss;
  mapped?: Entry;
  details?: Details;
  /** The connector itself left it out. */
  isSkipped?: true;
}

/** It is told only of names that are given as strings. */
export type Witness = (sighting: Sighting) => void;

/** An intake takes `most` series, and throws a TooManySeriesError at the next. */
export interface Capacity {
  most: number;
  /** Those that the connector skips take room too, as when each is traced. */
  includesSkipped?: boolean;
}

/** Takes listed series through the mapping and the rules into a snapshot, and accounts for each. */
export class Intake implements ListingNotes {
  readonly report: Report = emptyReport();
  private readonly reasons = new SkipReasons();
  private readonly builder: SnapshotBuilder;
  private readonly maxListedLength: number;
  private readonly span = new Span();
  private taken = 0;

  constructor(
    private readonly job: Job,
    private readonly backend: Backend,
    private readonly capacity: Capacity,
    private readonly witness?: Witness,
    private readonly rules: Renamer = renamerFor(job.filters, job.limits.rewrite_growth),
  ) {
    this.maxListedLength = NAMES_PER_LISTED_NAME * job.limits.name_length;
    this.builder = new SnapshotBuilder({ ...rules, maxNameLength: job.limits.name_length });
  }

  add({ names, via = [], details }: Batch): void {
    const route = via.join(' ');
    const mapping = this.backend.spanMapping;
    if (mapping && !Array.isArray(names)) return this.addPlain(names, route, mapping);
    for (const [position, name] of stringsOf(names).entries()) this.addOne(name, route, details?.[position]);
  }

  skip(name: string, loss: 'unmatched' | 'invalid', reason?: string): void {
    if (this.capacity.includesSkipped) this.takeRoom();
    this.count(name, loss);
    if (reason !== undefined) this.reasons.add(reason, name);
    this.witness?.({ name, outcome: loss, isSkipped: true });
  }

  idle(count: number): void {
    this.report.idle = (this.report.idle ?? 0) + count;
  }

  warn(message: string): void {
    this.report.warnings.push(message);
  }

  /** Completes the report. */
  finish(): Snapshot {
    const { report } = this;
    const { snapshot, duplicates, omitted } = this.builder.finish(SAMPLE_COUNT);
    report.counts.entries = entryCount(snapshot);
    report.counts.duplicates = duplicates.count;
    report.samples.duplicates = duplicates.samples;
    report.warnings.push(
      ...this.reasons.warnings(),
      ...warningsFromCounts(report, omitted, this.job.connection.settings.pattern),
      ...this.rules.warnings(),
    );
    return snapshot;
  }

  private addOne(name: string, route: string, details?: Details): void {
    const { backend } = this;
    const isTooLong = name.length > this.maxListedLength;
    this.takeRoom();
    const entry = isTooLong ? undefined : backend.map(name);
    const known = entry && (details ?? backend.describe?.(name, entry));
    const outcome = entry ? this.builder.add(name, entry, route, known) : isTooLong ? 'invalid' : 'unmatched';
    this.count(name, outcome);
    this.witness?.({ name, outcome, mapped: entry, details: known });
  }

  private addPlain(names: PlainNames, route: string, mapping: SpanMapping): void {
    for (let position = 0; position < names.length; position++) {
      const name = names.pointAt(position, this.span);
      const entry = name.length > this.maxListedLength ? undefined : mapping.map(name);
      if (!entry) this.addOne(name.toString(), route);
      else {
        this.takeRoom();
        this.count(name, this.builder.addSpans(name, entry, route, mapping.describe?.(entry)));
      }
    }
  }

  private count(name: string | Span, outcome: 'kept' | Loss): void {
    this.report.counts.listed++;
    if (outcome !== 'kept') recordLoss(this.report, outcome, name);
  }

  private takeRoom(): void {
    const { most } = this.capacity;
    if (this.taken === most)
      throw new TooManySeriesError(`the back end lists more than ${most} series (limits.series)`);
    this.taken++;
  }
}
