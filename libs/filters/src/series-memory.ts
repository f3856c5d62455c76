import { type EntrySpans, NameCache, type RenamedSeries } from '@metricat/catalog';
import { Scratch, type Span } from '@metricat/patterns';
import type { Memory } from './memory';

const MOST_FORKS = 4096;
const MOST_PATHS_PER_METRIC = 8;

/** Is told each turn that a series takes through the rules, as a small number. */
export type OnTurn = (turn: number) => void;

/** A path through the rules, as far as some turn. */
class Fork {
  readonly next: (Fork | undefined)[] = [];
  /** The latest place whose series' path ended here, and what the rules made of that place. */
  place = -1;
  readonly origin = new Scratch();
  readonly source = new Scratch();
}

/** What the rules made of a metric on one path. */
interface Passage {
  end: Fork;
  key: number;
  metric: Span | undefined;
}

/**
 * Spares most series the rules. Each turn depends either on the metric or on the place (the origin and source), and
 * on the turns before it. So if a metric has gone some path, and a place has gone it too with any other metric, the
 * two together go the same path, and each comes out as it did then.
 */
export class SeriesMemory {
  private readonly root = new Fork();
  private forkCount = 0;
  /** Where the series that is in the rules has got to, unless there was no room to follow it. */
  private position: Fork | undefined = undefined;
  private readonly place = { id: 0, origin: new Scratch(), source: new Scratch() };
  private readonly metrics = new NameCache();
  private readonly passages: Passage[][] = [];
  private passageCount = 0;

  constructor(
    private readonly applyRules: (listed: EntrySpans, onTurn: OnTurn) => EntrySpans | undefined,
    private readonly memory: Memory,
  ) {}

  rename(listed: EntrySpans): RenamedSeries | undefined {
    const place = this.placeOf(listed);
    const id = this.metrics.idOf(listed.metric, this.memory.hasRoom);
    const passages = id < 0 ? undefined : (this.passages[id] ??= []);
    if (passages)
      for (const { end, key, metric } of passages)
        if (end.place === place)
          return metric && { origin: end.origin, source: end.source, metric, metricKey: key };

    this.memory.isMetricRare = !passages;
    this.position = passages && this.root;
    const names = this.applyRules(listed, this.follow);
    if (passages && this.position) this.remember(this.position, names, passages);
    return names;
  }

  private readonly follow: OnTurn = (turn) => {
    const next = this.position?.next;
    if (next && !next[turn] && this.forkCount++ < MOST_FORKS) next[turn] = new Fork();
    this.position = next?.[turn];
  };

  private remember(end: Fork, names: EntrySpans | undefined, passages: Passage[]): void {
    end.place = this.place.id;
    if (names) {
      end.origin.clear().append(names.origin);
      end.source.clear().append(names.source);
    }
    const hasRoom = this.memory.hasRoom && passages.length < MOST_PATHS_PER_METRIC;
    if (hasRoom && !passages.some((passage) => passage.end === end))
      passages.push({ end, key: this.passageCount++, metric: this.memory.keep(names?.metric) });
  }

  /** A new number whenever it changes: series come source by source. */
  private placeOf({ origin, source }: EntrySpans): number {
    const { place } = this;
    if (place.source.equals(source) && place.origin.equals(origin)) return place.id;
    place.origin.clear().append(origin);
    place.source.clear().append(source);
    return ++place.id;
  }
}
