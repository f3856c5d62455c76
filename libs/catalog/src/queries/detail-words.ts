import { inSlices, Latest, type Task } from '@metricat/base';
import type { Catalog } from '../catalog';
import type { Details } from '../details';
import { foldCase, startsAWord } from '../names/words';
import type { Snapshot } from '../snapshot/snapshot';

const EVERY_WORD = 0xffff;
const VALUES_PER_SLICE = 256;

/** A help text is prose, in which "load" would be found in "download", so only the starts of its words count. */
function maskOf({ kind, unit = '', help = '' }: Details, words: string[]): number {
  const text = foldCase(`${unit} ${help}`);
  return words.reduce(
    (mask, word, bit) => (word === kind || startsAWord(text, word) ? mask | (1 << bit) : mask),
    0,
  );
}

function* masksOfValues({ details }: Snapshot, words: string[]): Task<Uint16Array> {
  const masks = new Uint16Array(details?.values.size ?? 0);
  const fill = (from: number, to: number) => {
    for (let id = from; details && id < to; id++) masks[id] = maskOf(details.value(id), words);
  };
  yield* inSlices(masks.length, fill, VALUES_PER_SLICE);
  return masks;
}

/** Which of some words are in the details of entries, with a bit for each word. */
export class DetailWords {
  /** For each metric name, the words that any of its entries has, and those that all of them have. */
  readonly inAny: Uint16Array;
  readonly inAll: Uint16Array;

  private constructor(
    private readonly catalog: Catalog,
    /** For each member, by the position of the details among its values. */
    private readonly masks: Uint16Array[],
  ) {
    this.inAny = new Uint16Array(catalog.names.metric.size);
    this.inAll = new Uint16Array(catalog.names.metric.size).fill(EVERY_WORD);
  }

  /** Undefined if no details have any of them. */
  static *find(catalog: Catalog, words: string[]): Task<DetailWords | undefined> {
    const masks: Uint16Array[] = [];
    for (const { snapshot } of catalog.members) {
      masks.push(yield* masksOfValues(snapshot, words));
      if (snapshot.details) yield;
    }
    if (!masks.some((ofMember) => ofMember.some(Boolean))) return undefined;
    const found = new DetailWords(catalog, masks);
    for (const member of catalog.members.keys()) yield* found.include(member);
    return found;
  }

  /** By the provider that wins it. */
  inEntry(pair: number, metric: number): number {
    const { member, entry } = this.catalog.pairs.holders(pair, metric)[0]!;
    return this.inOwnEntry(member, entry);
  }

  /** The details that most entries of a metric name have, from the first provider where they hold any of the words. */
  usualFor(metric: number): Details | undefined {
    for (const [member, { snapshot }] of this.catalog.members.entries()) {
      const own = this.catalog.names.metric.ownId(member, metric);
      const id = own < 0 ? undefined : snapshot.details?.usualFor(own);
      if (id !== undefined && this.masks[member]![id] !== 0) return snapshot.details?.value(id);
    }
    return undefined;
  }

  private inOwnEntry(member: number, entry: number): number {
    const { details, metricsOfGroup } = this.catalog.members[member]!.snapshot;
    return details ? this.masks[member]![details.idOf(entry, metricsOfGroup.values[entry]!)]! : 0;
  }

  private *include(member: number): Task<void> {
    const { details, metricsOfGroup } = this.catalog.members[member]!.snapshot;
    const masks = this.masks[member]!;
    const metrics = this.catalog.names.metric.allOf(member);
    const note = (own: number, mask: number) => {
      this.inAny[metrics[own]!]! |= mask;
      this.inAll[metrics[own]!]! &= mask;
    };
    yield* inSlices(metrics.length, (from, to) => {
      for (let own = from; own < to; own++) note(own, details ? masks[details.usualFor(own)]! : 0);
    });
    yield* inSlices(details?.exceptions.length ?? 0, (from, to) => {
      for (const entry of details?.exceptions.subarray(from, to) ?? [])
        note(metricsOfGroup.values[entry]!, this.inOwnEntry(member, entry));
    });
    yield;
  }
}

const latest = new Latest<Catalog, string, DetailWords | undefined>();

/** The words may stay while a page's other filters change. */
export function detailWords(catalog: Catalog, words: string[]): Task<DetailWords | undefined> {
  return latest.get(catalog, words.join(' '), () => DetailWords.find(catalog, words));
}
