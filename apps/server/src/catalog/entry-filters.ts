import type { Task } from '@metricat/base';
import { type Catalog, type EntryFilters, FIELDS, MAX_WORDS, wordsOf } from '@metricat/catalog';
import { parseSearch, partSieves, SearchError, searchSieves } from '@metricat/tree';
import { invalid } from '@metricat/validation';
import { nameFilterOf } from '../http/query.dto';
import type { SelectEntriesDto } from './catalog.dto';

type Query = Omit<SelectEntriesDto, 'offset' | 'limit'>;

function checkWords(parameter: string, text: string): void {
  if (wordsOf(text).length > MAX_WORDS) throw invalid(parameter, `has more than ${MAX_WORDS} words`);
}

function* searchOf(catalog: Catalog, { q = '', search = '' }: Query) {
  checkWords('q', q);
  try {
    const terms = parseSearch(search);
    const text = [q, ...terms.words].join(' ');
    checkWords('search', text);
    return { text: text || undefined, sieves: yield* searchSieves(catalog, terms) };
  } catch (error) {
    throw error instanceof SearchError ? invalid('search', error.message) : error;
  }
}

export function* filtersOf(catalog: Catalog, query: Query): Task<EntryFilters> {
  const filters: EntryFilters = {};
  for (const field of [...FIELDS, 'provider'] as const) {
    filters[field] = nameFilterOf(field, query[field]);
    yield;
  }
  const parts = { prefix: query.prefix, name: nameFilterOf('name', query.name), label: query.label };
  const { text, sieves } = yield* searchOf(catalog, query);
  return { ...filters, text, sieves: [...(yield* partSieves(catalog, parts)), ...sieves] };
}
