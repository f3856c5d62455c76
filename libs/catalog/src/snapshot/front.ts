import { Scratch, type Span } from '@metricat/patterns';
import type { EntrySpans } from '../entry';
import { IntList } from '../ids';
import { NamePool } from '../names/name-pool';
import { writeTemplate } from './locator';

/** Far more metric names than a source has. Later ones are unlikely to come again. */
const MOST_METRICS = 65_536;
/** A front may hold something that never comes again, such as a container's id. */
const MOST_SHAPES = 4096;
const NONE = -1;

/**
 * What a locator has before its metric, such as `collectd.web1.` in `collectd.web1.cpu.idle`. A source's series come
 * together and share it, so one comparison tells that their origin and source are known. Without the source it is
 * mostly the same for all, and a metric then has the same template as it had for the source before.
 */
export class Front {
  private readonly text = new Scratch();
  private readonly origin = new Scratch();
  private sourceOffset = 0;
  private sourceLength = 0;
  /** Fronts that differ only in their source have the same shape. */
  private shape = NONE;
  private readonly shapes = new NamePool();
  private readonly written = new Scratch();
  /** For each metric's key, the latest shape plus one that it came with, and its template then. */
  private readonly shapeOfMetric = new IntList();
  private readonly templateOfMetric = new IntList();

  /** Takes note of the next series, and tells whether it has the same origin, source and front as the last. */
  follow(locator: Span, listed: EntrySpans): boolean {
    const { bytes, view, start } = locator;
    const { origin, source, metric } = listed;
    const isInPlace =
      metric.bytes === bytes &&
      source.bytes === bytes &&
      start <= source.start &&
      source.end <= metric.start &&
      metric.end === locator.end;
    if (!isInPlace) {
      this.shape = NONE;
      return false;
    }
    const length = metric.start - start;
    const isSame =
      this.shape !== NONE &&
      source.start - start === this.sourceOffset &&
      source.length === this.sourceLength &&
      this.text.length === length &&
      this.text.sharedLength(view, start, length) === length &&
      this.origin.equals(origin);
    if (!isSame) this.replace(locator, listed);
    return isSame;
  }

  /** The id of the latest series' template, or -1. The key stands for its metric, as listed and as renamed; -1 for none. */
  templateOf(key: number): number {
    if (this.shape === NONE || key < 0) return NONE;
    const isKnown = key < this.shapeOfMetric.length && this.shapeOfMetric.at(key) === this.shape + 1;
    return isKnown ? this.templateOfMetric.at(key) : NONE;
  }

  remember(key: number, templateId: number): void {
    if (this.shape === NONE || key < 0 || key >= MOST_METRICS) return;
    while (this.shapeOfMetric.length <= key) {
      this.shapeOfMetric.push(0);
      this.templateOfMetric.push(0);
    }
    this.shapeOfMetric.set(key, this.shape + 1);
    this.templateOfMetric.set(key, templateId);
  }

  private replace(locator: Span, listed: EntrySpans): void {
    this.text.clear().append(locator, locator.start, listed.metric.start);
    this.origin.clear().append(listed.origin);
    this.sourceOffset = listed.source.start - locator.start;
    this.sourceLength = listed.source.length;
    this.shape = this.shapes.intern(
      writeTemplate(this.written, this.text, listed, 0),
      this.shapes.size < MOST_SHAPES,
    );
  }
}
