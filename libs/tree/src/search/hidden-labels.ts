import { type LabelledMetric, parseMetric } from '@metricat/base';
import {
  entryCount,
  firstLocatorWith,
  NamePool,
  type NameTable,
  NO_IDS,
  seriesOf,
  type Snapshot,
} from '@metricat/catalog';
import { eachUpTo, lazily } from '../loops';
import { NAME } from './parse-search';

export type Labels = LabelledMetric['labels'];

/** Stands for an entry's source as it was listed. It is half of a character, which no name can hold. */
export const SOURCE = '\ud800';

/** A source that cannot change how the name around it is parsed. */
const PLAIN_SOURCE = /^[^"\\;={}]*$/;

/** Other back ends have paths, which hold the source too, and so are no metric's name. */
const PROMETHEUS_NAME = /^[\w:\ud800]*\{/;

/** What a series' own name says, and its entry's metric does not. */
function hiddenIn(locator: string, metric: string): Labels {
  const own = locator.includes('=') ? parseMetric(locator) : undefined;
  if (!own || own.labels.length === 0) return [];
  const shown = parseMetric(metric);
  const hidden = own.labels.filter(
    ([key, value]) => !shown.labels.some(([k, v]) => k === key && v === value),
  );
  return own.stem !== shown.stem && PROMETHEUS_NAME.test(locator) ? [[NAME, own.stem], ...hidden] : hidden;
}

const EQUALS = 0x3d;

function holdsEquals({ bytes, offsets }: NameTable, id: number): boolean {
  for (let at = offsets[id]!, end = offsets[id + 1]!; at < end; at++) if (bytes[at] === EQUALS) return true;
  return false;
}

const SOURCE_LABEL = /(?<=[{,])\w+="\ud800",|,\w+="\ud800"(?=\}$)/;

/** The label that became the source, if a name is just its metric with that. Most are, and need no parsing. */
function sourceLabelOf(locator: string, metric: string): string | undefined {
  const label = SOURCE_LABEL.exec(locator)?.[0];
  return label !== undefined && locator.replace(label, '') === metric ? label : undefined;
}

/** Whether a name with SOURCE in it is parsed as it would be with any plain source there. */
function takesAnySource(locator: string): boolean {
  if (!locator.includes('=')) return true;
  if (locator.includes('\\')) return false;
  const { labels } = parseMetric(locator);
  return labels.length > 0 ? !labels.some(([key]) => key.includes(SOURCE)) : !locator.endsWith('"}');
}

/**
 * The labels that a provider's series have in their back end, but not in the catalog: those that became the
 * source, and those that were dropped or rewritten. An entry's _shape_ has these for each of its series. With
 * the source left open, most entries share one.
 */
export class HiddenLabels {
  static readonly of = lazily(function* (snapshot: Snapshot) {
    const hidden = new HiddenLabels(snapshot);
    yield* eachUpTo(entryCount(snapshot), (entry) => hidden.include(entry));
    hidden.latest = NO_IDS;
    return hidden;
  });

  readonly keys = new Set<string>();
  private readonly shapes: Labels[][] = [];
  private readonly spellings = new NamePool();
  /** Absent while all entries have the first shape. */
  private shapeOfEntry: Uint32Array | undefined;
  /** For each metric, the template of its latest entry plus one, and the shape that came of it. Only while building. */
  private latest: Uint32Array;
  private readonly shapeOfSourceLabel = new Map<string | undefined, number>();
  private readonly isBareTemplate: (boolean | undefined)[] = [];
  private bareShape: number | undefined;
  private readonly isPlainSource: (boolean | undefined)[] = [];

  private constructor(private readonly snapshot: Snapshot) {
    this.latest = new Uint32Array(2 * snapshot.names.metric.size);
  }

  shapeIdOf(entry: number): number {
    return this.shapeOfEntry?.[entry] ?? 0;
  }

  shape(id: number): Labels[] {
    return this.shapes[id]!;
  }

  private include(entry: number): void {
    const id =
      this.sharedShapeOf(entry) ?? this.intern(this.metricOf(entry), seriesOf(this.snapshot, entry).locators);
    if (id > 0) (this.shapeOfEntry ??= new Uint32Array(entryCount(this.snapshot)))[entry] = id;
  }

  private sharedShapeOf(entry: number): number | undefined {
    const { listedSources, locatorTemplates, metricsOfGroup, furtherSeries } = this.snapshot;
    const source = listedSources.idOf(entry);
    this.isPlainSource[source] ??= PLAIN_SOURCE.test(listedSources.textOf(entry));
    if (!this.isPlainSource[source] || furtherSeries?.has(entry)) return undefined;

    const [slot, template] = [2 * metricsOfGroup.values[entry]!, locatorTemplates.idOf(entry) + 1];
    if (this.latest[slot] !== template) {
      const shape = this.bareShapeOf(entry) ?? this.shapeOfTemplate(entry);
      if (shape === undefined) return undefined;
      this.latest[slot] = template;
      this.latest[slot + 1] = shape;
    }
    return this.latest[slot + 1];
  }

  /** A name without a `=` has no labels, which its metric and its template tell without its being spelled. */
  private bareShapeOf(entry: number): number | undefined {
    const { names, metricsOfGroup, locatorTemplates } = this.snapshot;
    if (holdsEquals(names.metric, metricsOfGroup.values[entry]!)) return undefined;
    const template = locatorTemplates.idOf(entry);
    this.isBareTemplate[template] ??= !firstLocatorWith(this.snapshot, entry, SOURCE).includes('=');
    return this.isBareTemplate[template] ? (this.bareShape ??= this.intern('', [''])) : undefined;
  }

  private shapeOfTemplate(entry: number): number | undefined {
    const [locator, metric] = [firstLocatorWith(this.snapshot, entry, SOURCE), this.metricOf(entry)];
    const label = sourceLabelOf(locator, metric);
    const known = this.shapeOfSourceLabel.get(label);
    if (known !== undefined || !takesAnySource(locator)) return known;
    const shape = this.intern(metric, [locator]);
    if (label !== undefined) this.shapeOfSourceLabel.set(label, shape);
    return shape;
  }

  private metricOf(entry: number): string {
    return this.snapshot.names.metric.name(this.snapshot.metricsOfGroup.values[entry]!);
  }

  private intern(metric: string, locators: string[]): number {
    const shape = locators.map((locator) => hiddenIn(locator, metric));
    const id = this.spellings.add(JSON.stringify(shape));
    if (id === this.shapes.length) {
      this.shapes.push(shape);
      for (const [key] of shape.flat()) this.keys.add(key);
    }
    return id;
  }
}
