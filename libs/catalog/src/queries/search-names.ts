import { inSlices, type Task } from '@metricat/base';
import type { Catalog, Page } from '../catalog';
import { IntList } from '../ids';
import type { NameIndex } from '../names/name-index';
import { WordMatches } from '../names/word-matches';
import { MAX_WORDS, startsAWord, visitFolded, wordsOf } from '../names/words';
import { type DetailWords, detailWords } from './detail-words';
import { entriesOf } from './entry-counts';

export const SEARCH_TYPES = ['source', 'metric'] as const;

export type SearchType = (typeof SEARCH_TYPES)[number];

export interface SearchQuery extends Page {
  text: string;
  type?: SearchType;
}

export interface SearchHit {
  type: SearchType;
  name: string;
  entries: number;
  /** Of a metric that is found by its details. */
  help?: string;
}

const [EXACT, PREFIX, WORD_START, ANYWHERE, DESCRIBED] = [0, 1, 2, 3, 4];
const RANKS = [EXACT, PREFIX, WORD_START, ANYWHERE, DESCRIBED];
const NO_MATCH = -1;

function rankOfWord(name: string, word: string): number {
  const position = name.indexOf(word);
  if (position <= 0) return position === 0 ? PREFIX : NO_MATCH;
  return startsAWord(name, word) ? WORD_START : ANYWHERE;
}

function rankOf(name: string, words: string[], phrase: string): number {
  let best = ANYWHERE;
  let worst = PREFIX;
  for (const word of words) {
    const rank = rankOfWord(name, word);
    if (rank === NO_MATCH) return NO_MATCH;
    best = Math.min(best, rank);
    worst = Math.max(worst, rank);
  }
  if (best !== PREFIX) return worst;
  return name === phrase ? EXACT : PREFIX;
}

/** The matching ids for each rank, as many of each as a page that ends at `needed` can use. */
function* rankNames(
  index: NameIndex,
  given: string[],
  needed: number,
): Task<{ count: number; byRank: IntList[] }> {
  const [phrase, words] = [given.join(' '), [...new Set(given)]];
  const byRank = RANKS.map(() => new IntList());
  let count = 0;
  const file = (id: number, name: string) => {
    const rank = rankOf(name, words, phrase);
    if (rank === NO_MATCH) return;
    count++;
    if (byRank[rank]!.length < needed) byRank[rank]!.push(id);
  };
  yield* index.scan(
    () => ({ all: words }),
    (from, to) => visitFolded(index.table, words, from, to, file),
  );
  return { count, byRank };
}

/** The metrics whose names lack some of the words, which their details have. */
function* describedMetrics(catalog: Catalog, words: string[], { inAny }: DetailWords): Task<IntList> {
  const inName = yield* WordMatches.find(catalog.names.metric, words);
  const all = 2 ** words.length - 1;
  const found = new IntList();
  yield* inSlices(inAny.length, (from, to) => {
    for (let id = from; id < to; id++) {
      if (inAny[id] === 0) continue;
      const mask = inName.maskOf(id);
      if (mask !== all && (mask | inAny[id]!) === all) found.push(id);
    }
  });
  return found;
}

/**
 * The sources and metrics that hold every word, in any order and case. First come exact names, then
 * those that start with one of the words, then those in which each starts a word, then the rest, and last
 * the metrics that need their details to hold them all.
 */
export function* searchNames(
  catalog: Catalog,
  query: SearchQuery,
): Task<{ total: number; hits: Iterable<SearchHit> }> {
  const words = wordsOf(query.text);
  const found: { type: SearchType; count: number; byRank: IntList[] }[] = [];
  for (const type of query.type ? [query.type] : SEARCH_TYPES) {
    found.push({ type, ...(yield* rankNames(catalog.names[type], words, query.offset + query.limit)) });
  }
  const metrics = found.find(({ type }) => type === 'metric');
  const details = metrics && words.length <= MAX_WORDS ? yield* detailWords(catalog, words) : undefined;
  if (metrics && details) {
    metrics.byRank[DESCRIBED] = yield* describedMetrics(catalog, words, details);
    metrics.count += metrics.byRank[DESCRIBED].length;
  }

  function* hits(): Generator<SearchHit> {
    let before = 0;
    for (const rank of RANKS) {
      for (const { type, byRank } of found) {
        const ids = byRank[rank]!.view();
        const within = (position: number) => Math.max(position - before, 0);
        for (const id of ids.subarray(within(query.offset), within(query.offset + query.limit))) {
          const hit = {
            type,
            name: catalog.names[type].table.name(id),
            entries: entriesOf(catalog, type, id),
          };
          yield rank === DESCRIBED ? { ...hit, help: details?.usualFor(id)?.help } : hit;
        }
        before += ids.length;
      }
    }
  }
  return { total: found.reduce((sum, { count }) => sum + count, 0), hits: hits() };
}
