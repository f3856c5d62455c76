import type { Task } from '@metricat/base';
import { type NameFilter, passesFilter } from '@metricat/patterns';
import type { Catalog } from '../catalog';
import type { Field } from '../entry';
import { IdSet } from '../id-set';
import { type Ids, NO_IDS } from '../ids';
import { WordMatches } from '../names/word-matches';
import { wordsOf } from '../names/words';
import { type DetailWords, detailWords } from './detail-words';
import { type Sieve, winnerSieve } from './sieve';

/** `provider` applies to the one that wins. Each word of `text` must be in the origin, the source, the metric or the details. */
export type EntryFilters = Partial<Record<Field | 'provider', NameFilter>> & {
  text?: string;
  /** Further conditions, the cheapest first. */
  sieves?: Sieve[];
};

export interface EntrySelection extends Pick<Sieve, 'shareOf'> {
  /** Gives those that pass, of a pair whose share is not none. Each call of a reader overwrites what the last one gave. */
  reader(): (pair: number) => Task<Ids>;
}

/** Those whose names hold the needed words. Here and below, `kept` may be `ids` itself. */
function keepNamed(ids: Ids, { namesWith }: WordMatches, needed: number, kept: Uint32Array): Ids {
  return namesWith.reduce((left, names, bit) => (needed & (1 << bit) ? names.keep(left, kept) : left), ids);
}

/** For words that may be in a metric's name or in its entry's details. */
function keepDescribed(
  ids: Ids,
  pair: number,
  inName: WordMatches,
  details: DetailWords,
  needed: number,
  kept: Uint32Array,
): Ids {
  const { inAny, inAll } = details;
  let count = 0;
  for (let i = 0; i < ids.length; i++) {
    const id = ids[i]!;
    const missing = needed & ~inName.maskOf(id);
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
    const passing = filter === undefined ? undefined : new IdSet(index.size);
    if (passing && filter !== undefined) yield* passing.setAll(yield* index.filter(filter), true);
    return { passing, words: yield* WordMatches.find(index, words) };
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

  const allWords = 2 ** words.length - 1;
  const findable = details ? allWords : metrics.words.inAny;

  /** The words that are left for the metric to hold. */
  const missingWords = (pair: number) =>
    allWords & ~(origins.words.maskOf(pairs.origin[pair]!) | sources.words.maskOf(pairs.source[pair]!));

  return {
    shareOf(pair) {
      if (origins.passing?.has(pairs.origin[pair]!) === false) return 'none';
      if (sources.passing?.has(pairs.source[pair]!) === false) return 'none';
      const needed = missingWords(pair);
      if ((needed & ~findable) !== 0) return 'none';
      let isWhole = !metrics.passing && needed === 0;
      for (const sieve of sieves) {
        const share = sieve.shareOf(pair);
        if (share === 'none') return share;
        isWhole &&= share === 'all';
      }
      return isWhole ? 'all' : 'some';
    },
    reader() {
      let scratch = NO_IDS;
      return function* (pair) {
        let ids = yield* pairs.metricsOf(pair);
        if (scratch.length < ids.length) scratch = new Uint32Array(ids.length);
        if (metrics.passing) ids = metrics.passing.keep(ids, scratch);
        const needed = missingWords(pair);
        if (needed !== 0)
          ids = details
            ? keepDescribed(ids, pair, metrics.words, details, needed, scratch)
            : keepNamed(ids, metrics.words, needed, scratch);
        for (const sieve of sieves)
          if (sieve.sift && sieve.shareOf(pair) === 'some') ids = yield* sieve.sift(pair, ids);
        return ids;
      };
    },
  };
}
