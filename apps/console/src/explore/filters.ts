import { exactly } from '../api/exactly';

/** These take name filters, and so need their names protected. */
const NAMED = ['origin', 'source', 'metric', 'name', 'provider'];

export const NARROWERS = [...NAMED, 'prefix', 'label'];

/** The filters of `/catalog/series` that the page's chips stand for. */
const narrowingOf = (state: URLSearchParams): Record<string, string> =>
  Object.fromEntries(
    NARROWERS.flatMap((key) => {
      const value = state.get(key);
      return value ? [[key, NAMED.includes(key) ? exactly(value) : value]] : [];
    }),
  );

export function filtersOf(state: URLSearchParams): Record<string, string> {
  const search = state.get('q')?.trim();
  return { ...narrowingOf(state), ...(search && { search }) };
}
