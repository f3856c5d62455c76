import { type Entry, type Field, perField } from '../entry';
import { IntList, pick } from '../ids';
import { NamePool } from '../names/name-pool';
import { Postings } from '../postings';
import { runToEnd } from '../task';
import { DISCARDED, FieldBuilder, INVALID } from './field-builder';
import { fillTemplate, internTemplate } from './locator';
import type { Snapshot } from './snapshot';
import { encodeSnapshot } from './snapshot-format';
import { TextColumn } from './text-column';

export interface BuilderOptions {
  /** The final form of a listed name, or undefined to discard the entries that have it. */
  rename: (field: Field, name: string) => string | undefined;
  maxNameLength: number;
}

export interface BuildResult {
  snapshot: Snapshot;
  /** The series that gave an entry which an earlier one had given, and the first few of their names. */
  duplicates: { count: number; samples: string[] };
}

type SortedFields = Record<Field, ReturnType<FieldBuilder['finish']>>;

/** Row numbers by origin, source and metric; equal rows keep their order of arrival. */
function sortRows({ origin, source, metric }: SortedFields): Uint32Array {
  let order = runToEnd(Postings.group(metric.rows, metric.table.size)).values;
  for (const { table, rows } of [source, origin]) {
    if (table.size > 1) order = runToEnd(Postings.group(pick(rows, order), table.size, order)).values;
  }
  return order;
}

/** Splits sorted rows into groups, and sets repeated ones aside. It reuses `order`. */
function groupRows({ origin, source, metric }: SortedFields, order: Uint32Array) {
  const firstRows = new IntList();
  const starts = new IntList();
  const repeated = new IntList();
  let kept = 0;
  for (let i = 0, previous = -1; i < order.length; i++) {
    const row = order[i]!;
    if (
      previous < 0 ||
      source.rows[row] !== source.rows[previous] ||
      origin.rows[row] !== origin.rows[previous]
    ) {
      firstRows.push(row);
      starts.push(kept);
    } else if (metric.rows[row] === metric.rows[previous]) {
      repeated.push(row);
      continue;
    }
    order[kept++] = previous = row;
  }
  starts.push(kept);
  return {
    rows: order.subarray(0, kept),
    firstRows: firstRows.view(),
    starts: starts.view(),
    repeated: repeated.view(),
  };
}

function invert({ starts, values }: Postings, valueCount: number): Postings {
  const keys = new Uint32Array(values.length);
  for (let key = 0; key < starts.length - 1; key++) keys.fill(key, starts[key], starts[key + 1]);
  return runToEnd(Postings.group(values, valueCount, keys));
}

/** Turns listed series, in any order, into a snapshot. */
export class SnapshotBuilder {
  private readonly fields: Record<Field, FieldBuilder>;
  private readonly templates = new NamePool();
  private readonly routes = new NamePool();
  private readonly templateOfRow = new IntList();
  private readonly sourceOfRow = new IntList();
  private readonly routeOfRow = new IntList();
  /** Listings repeat the origin and the source many times in a row. */
  private last: { origin: string; source: string; originId: number; sourceId: number } | undefined;

  constructor({ rename, maxNameLength }: BuilderOptions) {
    this.fields = perField((field) => new FieldBuilder((name) => rename(field, name), maxNameLength));
  }

  add(locator: string, entry: Entry, route = ''): 'kept' | 'discarded' | 'invalid' {
    const { origin, source, metric } = this.fields;
    if (entry.source !== this.last?.source || entry.origin !== this.last.origin) {
      const [originId, sourceId] = [origin.see(entry.origin), source.see(entry.source)];
      this.last = { origin: entry.origin, source: entry.source, originId, sourceId };
    }
    const { originId, sourceId } = this.last;
    let worst = Math.max(origin.outcomeOf(originId), source.outcomeOf(sourceId));
    if (worst === DISCARDED) return 'discarded';
    const metricId = metric.see(entry.metric);
    worst = Math.max(worst, metric.outcomeOf(metricId));
    if (worst >= INVALID) return worst === DISCARDED ? 'discarded' : 'invalid';

    origin.addRow(originId);
    source.addRow(sourceId);
    metric.addRow(metricId);
    const stem = entry.metric.slice(0, metric.stemLengthOf(metricId));
    this.templateOfRow.push(internTemplate(this.templates, locator, entry.source, stem));
    this.sourceOfRow.push(sourceId);
    this.routeOfRow.push(this.routes.intern(route));
    return 'kept';
  }

  finish(sampleCount: number): BuildResult {
    const fields = perField((field) => this.fields[field].finish());
    const { rows, firstRows, starts, repeated } = groupRows(fields, sortRows(fields));
    const metricsOfGroup = new Postings(starts, pick(fields.metric.rows, rows));
    const templates = this.templates.table();
    const listedSources = this.fields.source.listed.table();

    const snapshot = encodeSnapshot({
      names: perField((field) => fields[field].table),
      originOfGroup: pick(fields.origin.rows, firstRows),
      sourceOfGroup: pick(fields.source.rows, firstRows),
      metricsOfGroup,
      groupsOfMetric: invert(metricsOfGroup, fields.metric.table.size),
      locatorTemplates: TextColumn.pack(templates, this.templateOfRow.view(), rows),
      listedSources: TextColumn.pack(listedSources, this.sourceOfRow.view(), rows),
      routes: TextColumn.pack(this.routes.table(), this.routeOfRow.view(), rows),
    });
    const samples = Array.from(repeated.subarray(0, sampleCount), (row) => {
      const metric = fields.metric.table.name(fields.metric.rows[row]!);
      return fillTemplate(
        templates,
        this.templateOfRow.at(row),
        listedSources.name(this.sourceOfRow.at(row)),
        metric,
      );
    });
    return { snapshot, duplicates: { count: repeated.length, samples } };
  }
}
