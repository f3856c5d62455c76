import { Scratch, type Span } from '@metricat/patterns';
import type { Details } from '../details';
import { type Entry, type EntrySpans, type Field, perField } from '../entry';
import { IntList, pick } from '../ids';
import { NamePool } from '../names/name-pool';
import { Postings } from '../postings';
import { Spares } from '../spares';
import { chooseSeries } from './choose-series';
import { EntryDetailsBuilder } from './entry-details';
import { DISCARDED, FieldBuilder, INVALID, KEPT } from './field-builder';
import { Front } from './front';
import { FurtherSeries } from './further-series';
import { Heads } from './heads';
import { fillTemplate, stemLength, writeTemplate } from './locator';
import type { Snapshot } from './snapshot';
import { encodeSnapshot } from './snapshot-format';
import { groupHeads, invert, sortRows } from './sort-rows';
import { chosenNameArrays } from './stored-arrays';
import { TextColumn } from './text-column';

export interface RenamedSeries extends EntrySpans {
  /** Counts from 0, and is the same only if the metric is, both as listed and as renamed. */
  metricKey?: number;
}

/** Each gives the final form of what was listed, or undefined to discard it. Only one of them may be given. */
export interface Renaming {
  /** Is not run again for a name that keeps coming. */
  rename?: (field: Field, name: Span) => Span | undefined;
  /** Runs for each series. */
  renameSeries?: (listed: EntrySpans) => RenamedSeries | undefined;
}

export interface BuilderOptions extends Renaming {
  maxNameLength: number;
}

/** A number of series, and a few of their names. */
export interface Tally {
  count: number;
  samples: string[];
}

export interface BuildResult {
  snapshot: Snapshot;
  /** The series that gave an entry which an earlier one had given. */
  duplicates: Tally;
  /** Those of them that came after MAX_SERIES_PER_ENTRY others. */
  omitted: Tally;
}

export type Outcome = 'kept' | 'discarded' | 'invalid';

/** Turns listed series, in any order, into a snapshot. */
export class SnapshotBuilder {
  private readonly fields: Record<Field, FieldBuilder>;
  private readonly renameSeries: Renaming['renameSeries'];
  private readonly templates = new NamePool();
  private readonly details = new EntryDetailsBuilder();
  private readonly heads = new Heads();
  private readonly rows = { head: new IntList(), metric: new IntList(), template: new IntList() };
  private readonly front = new Front();
  /** Of the latest series. The last two are -1 until one like it is kept. */
  private readonly latest = {
    origin: 0,
    source: 0,
    outcome: DISCARDED,
    route: '',
    listedSource: -1,
    head: -1,
  };
  private readonly template = new Scratch();
  /** The latest series that came as strings. The next one mostly has the same origin and source. */
  private readonly spelled = {
    locator: new Scratch(),
    entry: perField(() => new Scratch()),
    origin: '',
    source: '',
  };

  constructor({ rename = (_, name) => name, renameSeries, maxNameLength }: BuilderOptions) {
    this.fields = perField((field) => new FieldBuilder((name) => rename(field, name), maxNameLength));
    this.renameSeries = renameSeries;
  }

  add(locator: string, listed: Entry, route = '', details?: Details): Outcome {
    const { spelled } = this;
    if (listed.origin !== spelled.origin) spelled.entry.origin.assign((spelled.origin = listed.origin));
    if (listed.source !== spelled.source) spelled.entry.source.assign((spelled.source = listed.source));
    spelled.entry.metric.assign(listed.metric);
    return this.addSpans(spelled.locator.assign(locator), spelled.entry, route, details);
  }

  addSpans(locator: Span, listed: EntrySpans, route: string, details?: Details): Outcome {
    const { latest } = this;
    const { metric } = this.fields;
    const renamed = this.renameSeries?.(listed);
    if (this.renameSeries && !renamed) return 'discarded';
    const entry = renamed ?? listed;
    const isSameFront = this.front.follow(locator, listed);
    if (!isSameFront) latest.listedSource = -1;
    // With conditions, the same source as listed may come out differently for each metric.
    if (renamed || !isSameFront || route !== latest.route) this.meet(entry, route);
    if (latest.outcome === DISCARDED) return 'discarded';
    const metricId = metric.see(entry.metric);
    const outcome = metric.outcomeOf(metricId);
    if (outcome === DISCARDED) return 'discarded';
    if (outcome === INVALID || latest.outcome === INVALID) return 'invalid';

    const key = renamed ? (renamed.metricKey ?? -1) : metricId;
    let template = this.front.templateOf(key);
    if (template < 0) {
      const stem = renamed ? stemLength(listed.metric, entry.metric) : outcome - KEPT;
      template = this.templates.intern(writeTemplate(this.template, locator, listed, stem));
      this.front.remember(key, template);
    }
    if (latest.listedSource < 0) latest.listedSource = this.heads.listedSources.intern(listed.source);
    if (latest.head < 0)
      latest.head = this.heads.idOf(latest.origin, latest.source, latest.listedSource, route);
    if (details) this.details.add(this.rows.head.length, details);
    this.rows.head.push(latest.head);
    this.rows.metric.push(metricId);
    this.rows.template.push(template);
    return 'kept';
  }

  /** The builder cannot be used afterwards. */
  finish(sampleCount: number): BuildResult {
    const spares = new Spares();
    const ids = {
      origin: this.heads.origin.view(),
      source: this.heads.source.view(),
      metric: this.rows.metric.view(),
    };
    const names = perField((field) => this.fields[field].finish(ids[field], spares));
    const ranked = perField((field) => ({ values: ids[field], count: names[field].ids.length }));
    const groups = groupHeads(ranked.origin, ranked.source);
    const headOfRow = this.rows.head.view();
    const { rows, starts, repeats } = sortRows(headOfRow, groups.ofHead, ranked.metric, spares);

    const metricsOfGroup = new Postings(starts, pick(ids.metric, rows, spares.take(rows.length)));
    const groupsOfMetric = invert(metricsOfGroup, ranked.metric.count, spares);
    const headOfEntry = pick(headOfRow, rows, spares.take(rows.length));
    const templates = this.templates.table();
    const listedSources = this.heads.listedSources.table();
    const listedSourceOfHead = this.heads.listedSource.view();
    const templateOfRow = this.rows.template.view();
    const sourceOf = (row: number) => listedSourceOfHead[headOfRow[row]!]!;
    const { kept, capped } = chooseSeries(rows, repeats, {
      templateOf: (row) => templateOfRow[row]!,
      sourceOf,
    });
    const snapshot = encodeSnapshot({
      names: perField((field) => chosenNameArrays(names[field], spares)),
      originOfGroup: pick(ranked.origin.values, groups.firstHeads),
      sourceOfGroup: pick(ranked.source.values, groups.firstHeads),
      metricsOfGroup,
      groupsOfMetric,
      locatorTemplates: TextColumn.pack(templates, templateOfRow, rows),
      listedSources: TextColumn.pack(listedSources, listedSourceOfHead, headOfEntry),
      routes: TextColumn.pack(this.heads.routes.table(), this.heads.route.view(), headOfEntry),
      details: this.details.finish(rows, metricsOfGroup.values, ranked.metric.count),
      furtherSeries:
        kept.rows.length === 0
          ? undefined
          : new FurtherSeries(
              kept.entries.view(),
              TextColumn.pack(templates, templateOfRow, kept.rows.view()),
              TextColumn.pack(listedSources, listedSourceOfHead, pick(headOfRow, kept.rows.view())),
              capped.entries.view(),
              capped.omittedCounts.view(),
            ),
    });

    const locatorOf = (row: number) =>
      fillTemplate(
        templates,
        templateOfRow[row]!,
        listedSources.name(sourceOf(row)),
        snapshot.names.metric.name(ids.metric[row]!),
      );
    const samplesOf = (some: Uint32Array) => Array.from(some.subarray(0, sampleCount), locatorOf);
    return {
      snapshot,
      duplicates: { count: repeats.rows.length, samples: samplesOf(repeats.rows) },
      omitted: {
        count: capped.omittedCounts.view().reduce((sum, count) => sum + count, 0),
        samples: samplesOf(capped.firstOmittedRows.view()),
      },
    };
  }

  private meet(entry: EntrySpans, route: string): void {
    const { latest } = this;
    const { origin, source } = this.fields;
    latest.origin = origin.see(entry.origin);
    latest.source = source.see(entry.source);
    latest.outcome = Math.min(origin.outcomeOf(latest.origin), source.outcomeOf(latest.source));
    latest.route = route;
    latest.head = -1;
  }
}
