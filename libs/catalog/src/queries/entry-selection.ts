import type { Task } from '@metricat/base';
import { type NameFilter, passesFilter } from '@metricat/patterns';
import type { Catalog } from '../catalog';
import type { Field } from '../entry';
import { type Ids, mark, NO_IDS } from '../ids';
import { wordMasks, wordsOf } from '../names/words';
import { type DetailWords, detailWords } from './detail-words';
import { type Sieve, winnerSieve } from './sieve';

/** `provider` applies to the one that wins. Each word of `text` must be in the origin, the source, the metric or the details. */
export type EntryFilters = Partial<Record<Field | 'provider', NameFilter>> & {
  text?: string;
  /** Further conditions, the cheapest first. */
  sieves?: Sieve[];
};

export interface EntrySelection extends Pick<Sieve, 'shareOf'> {
  /** Those that pass, of a pair whose share is not none. The next call overwrites them. */
  metricsOf(pair: number): Task<Ids>;
}

/** `kept` may be `ids` itself. */
function keep(ids: Ids, marks: Uint8Array | Uint16Array, needed: number, kept: Uint32Array): Ids {
  let count = 0;
  for (let i = 0; i < ids.length; i++) if ((marks[ids[i]!]! & needed) === needed) kept[count++] = ids[i]!;
  return kept.subarray(0, count);
}

/** Like `keep`, for words that may be in a metric's name or in its entry's details. */
function keepDescribed(
  ids: Ids,
  pair: number,
  inName: Uint16Array,
  details: DetailWords,
  needed: number,
  kept: Uint32Array,
): Ids {
  const { inAny, inAll } = details;
  let count = 0;
  for (let i = 0; i < ids.length; i++) {
    const id = ids[i]!;
    const missing = needed & ~inName[id]!;
    if ((missing & ~inAny[id]!) !== 0) continue;
    if ((missing & ~inAll[id]!) === 0 || (missing & ~details.inEntry(pair, id)) === 0) kept[count++] = id;
  }
  return kept.subarray(0, count);
}

export function* selectEntries(catalog: Catalog, filters: EntryFilters): Task<EntrySelection> {
  const { pairs, names } = catalog;
  const words = wordsOf(filters.text ?? '');
  function* inspect(field: Field) {
    const [index, filter] = [names[field], filters[field]];
    return {
      marks: filter === undefined ? undefined : yield* mark([yield* index.filter(filter)], index.size),
      words: words.length === 0 ? undefined : yield* wordMasks(index, words),
    };
  }
  const [origins, sources, metrics] = [
    yield* inspect('origin'),
    yield* inspect('source'),
    yield* inspect('metric'),
  ];
  const details = words.length === 0 ? undefined : yield* detailWords(catalog, words);
  const sieves = [...(filters.sieves ?? [])];
  if (filters.provider !== undefined)
    sieves.push(yield* winnerSieve(catalog, (name) => passesFilter(filters.provider, name)));

  let scratch = NO_IDS;

  /** The words that are left for the metric to hold. */
  const missingWords = (pair: number) =>
    (2 ** words.length - 1) &
    ~((origins.words?.[pairs.origin[pair]!] ?? 0) | (sources.words?.[pairs.source[pair]!] ?? 0));

  return {
    shareOf(pair) {
      if (origins.marks?.[pairs.origin[pair]!] === 0 || sources.marks?.[pairs.source[pair]!] === 0)
        return 'none';
      let isWhole = !metrics.marks && missingWords(pair) === 0;
      for (const sieve of sieves) {
        const share = sieve.shareOf(pair);
        if (share === 'none') return share;
        isWhole &&= share === 'all';
      }
      return isWhole ? 'all' : 'some';
    },
    *metricsOf(pair) {
      let ids = yield* pairs.metricsOf(pair);
      if (scratch.length < ids.length) scratch = new Uint32Array(ids.length);
      if (metrics.marks) ids = keep(ids, metrics.marks, 1, scratch);
      const needed = missingWords(pair);
      if (metrics.words && needed !== 0)
        ids = details
          ? keepDescribed(ids, pair, metrics.words, details, needed, scratch)
          : keep(ids, metrics.words, needed, scratch);
      for (const sieve of sieves)
        if (sieve.sift && sieve.shareOf(pair) === 'some') ids = yield* sieve.sift(pair, ids);
      return ids;
    },
  };
}
