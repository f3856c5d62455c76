import { formatCount } from '@metricat/base';
import * as replies from '@metricat/replies';
import { useState } from 'preact/hooks';
import { getPage } from '../api/client';
import { TYPING_MS, useLoad } from '../api/use-load';
import { amend } from '../app/route';
import { Wrapped } from '../components/metric-name';
import { Pager } from '../components/pager';
import { Skeleton } from '../components/loaded';
import { filtersOf } from './filters';

const PAGE_SIZE = 7;

/** The names of one field with their counts, under all filters but its own, so that another can be chosen. */
export function Facet({ field, title, state }: { field: string; title: string; state: URLSearchParams }) {
  const filters = { ...filtersOf(state), [field]: undefined };
  const scope = JSON.stringify(filters);
  const [paging, setPaging] = useState({ scope, offset: 0 });
  const offset = paging.scope === scope ? paging.offset : 0;
  const query = { ...filters, by: field, offset, limit: PAGE_SIZE };
  const { data, error } = useLoad(
    (signal) => getPage('catalog/counts', replies.shares, { query, signal }),
    query,
    { delayMs: TYPING_MS },
  );

  return (
    <section class="facet" aria-label={title}>
      <h2>{title}</h2>
      {!data && !error && <Skeleton />}
      {(error ?? data?.total === 0) && <p class="muted">{error ? 'Not available' : 'None'}</p>}
      <ul>
        {!error &&
          data?.items.map(({ name, entries }) => (
            <li key={name}>
              <button
                aria-pressed={name === state.get(field)}
                onClick={() =>
                  amend({ [field]: name === state.get(field) ? undefined : name, offset: undefined })
                }
              >
                <span>
                  <Wrapped text={name} />
                </span>
                <span class="number muted">{formatCount(entries)}</span>
              </button>
            </li>
          ))}
      </ul>
      <Pager
        subject={`${field}s`}
        offset={offset}
        size={PAGE_SIZE}
        total={data?.total ?? 0}
        onMove={(next) => setPaging({ scope, offset: next })}
      />
    </section>
  );
}
