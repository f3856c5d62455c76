import { compareNames } from '@metricat/catalog';
import { passesFilter } from '@metricat/patterns';
import { invalid } from '@metricat/validation';
import { nameFilterOf, pageOf } from '../http/query.dto';
import type { ListProvidersDto, ProviderDto } from './provider.dto';

const SORTABLE = [
  'name',
  'id',
  'description',
  'created',
  'modified',
  'connector',
  'refresh_interval',
  'priority',
  'enabled',
] as const;
const LISTED_FIELDS = 'id,name,description,created,modified,enabled,error';

type Comparator = (a: ProviderDto, b: ProviderDto) => number;

const splitList = (text: string): string[] =>
  text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);

function comparatorFor(term: string): Comparator {
  const field = SORTABLE.find((name) => name === term.replace(/^-/, ''));
  if (!field)
    throw invalid('sort', `takes these fields, each with "-" in front to reverse it: ${SORTABLE.join(', ')}`);
  const direction = term.startsWith('-') ? -1 : 1;
  return (a, b) => {
    const [left, right] = [a[field] ?? '', b[field] ?? ''];
    return (
      direction *
      (typeof left === 'string' ? compareNames(left, String(right)) : Number(left) - Number(right))
    );
  };
}

/** As in Facette, a name that is no field is ignored. */
export function pickFields(provider: ProviderDto, fields: string): Partial<ProviderDto> {
  const wanted = splitList(fields);
  return Object.fromEntries(Object.entries(provider).filter(([field]) => wanted.includes(field)));
}

export function listProviders(
  all: ProviderDto[],
  query: ListProvidersDto,
): { total: number; page: Partial<ProviderDto>[] } {
  // Unlike the catalog's, Facette's provider search ignores case in regular expressions too.
  const filter = nameFilterOf('filter', query.filter?.replace(/^regexp:/, '$&(?i)'));
  const comparators = [...splitList(query.sort ?? ''), 'name'].map(comparatorFor);
  const found = all
    .filter(({ name }) => passesFilter(filter, name))
    .sort((a, b) => comparators.reduce((order, compare) => order || compare(a, b), 0));

  const { offset, limit } = pageOf(query);
  const page = found
    .slice(offset, offset + limit)
    .map((provider) => pickFields(provider, query.fields ?? LISTED_FIELDS));
  return { total: found.length, page };
}
