import { idRange, type Ids, lastAtMost, positionOf } from '../ids';
import { fillTemplate } from './locator';
import { type ArrayReader, textColumnArrays } from './stored-arrays';
import type { NarrowIds, TextColumn } from './text-column';

/** The series that entries stand for besides their first. An entry that has none takes no room here. */
export class FurtherSeries {
  constructor(
    /** Ascending. The series of one entry are in the order listed. */
    private readonly entryOfSeries: Uint32Array,
    private readonly locatorTemplates: TextColumn,
    private readonly listedSources: TextColumn,
    /** The entries that have more series than are kept, and how many more each has. */
    private readonly cappedEntries: Ids,
    private readonly omittedCounts: Uint32Array,
  ) {}

  static read(reader: ArrayReader): FurtherSeries {
    return new FurtherSeries(
      reader.ids(),
      reader.textColumn(),
      reader.textColumn(),
      reader.ids(),
      reader.ids(),
    );
  }

  arrays(): NarrowIds[] {
    return [
      this.entryOfSeries,
      ...[this.locatorTemplates, this.listedSources].flatMap(textColumnArrays),
      this.cappedEntries,
      this.omittedCounts,
    ];
  }

  has(entry: number): boolean {
    return positionOf(this.entryOfSeries, entry) >= 0;
  }

  locatorsOf(entry: number, metric: string): string[] {
    const { entryOfSeries, locatorTemplates: templates, listedSources } = this;
    const series = idRange(lastAtMost(entryOfSeries, entry - 1) + 1, lastAtMost(entryOfSeries, entry) + 1);
    return Array.from(series, (one) =>
      fillTemplate(templates.table, templates.idOf(one), listedSources.textOf(one), metric),
    );
  }

  omittedOf(entry: number): number {
    return this.omittedCounts[positionOf(this.cappedEntries, entry)] ?? 0;
  }
}
