import { counted } from '@metricat/base';
import * as replies from '@metricat/replies';
import { useEffect, useRef } from 'preact/hooks';
import type { z } from 'zod';
import { getPage } from '../api/client';
import { useLoad } from '../api/use-load';
import { go, linkTo } from '../app/route';
import { Loaded } from '../components/loaded';
import { Empty, Page } from '../components/page';
import { Pager } from '../components/pager';
import { NoEntries } from '../providers/no-entries';
import { EntryPanel } from './entry-panel';
import { Facet } from './facet';
import { type Change, FIELDS, filtersOf, NARROWERS, type State, TYPING_MS } from './filters';

const PAGE_SIZE = 25;
const POLL_MS = 5000;

const selecting = (entry?: replies.Entry) => ({ o: entry?.origin, s: entry?.source, m: entry?.metric });

function SearchBar({ state, change }: { state: State; change: Change }) {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    function focusOnSlash(event: KeyboardEvent): void {
      if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      input.current?.focus();
    }
    addEventListener('keydown', focusOnSlash);
    return () => removeEventListener('keydown', focusOnSlash);
  }, []);

  return (
    <div class="search" role="search">
      <input
        ref={input}
        type="search"
        aria-label="Search"
        aria-keyshortcuts="/"
        placeholder="Search origins, sources and metrics, such as: web1 cpu"
        spellcheck={false}
        value={state.q ?? ''}
        onInput={({ currentTarget }) =>
          change({ q: currentTarget.value, offset: undefined }, { replace: true })
        }
      />
      {NARROWERS.filter((key) => state[key]).map((key) => (
        <button
          key={key}
          class="chip"
          title="Remove this filter"
          onClick={() => change({ [key]: undefined, offset: undefined })}
        >
          <span class="muted">{key}</span> <span class="name">{state[key]}</span>{' '}
          <span aria-hidden="true">×</span>
        </button>
      ))}
    </div>
  );
}

function EntryTable({ rows, state }: { rows: z.output<typeof replies.series>; state: State }) {
  return (
    <table class="entries">
      <thead>
        <tr>
          <th>Metric</th>
          <th>Source</th>
          <th class="optional">Origin</th>
          <th class="optional">Provider</th>
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => {
          const isSelected = row.origin === state.o && row.source === state.s && row.metric === state.m;
          return (
            <tr
              key={[row.origin, row.source, row.metric].join('\n')}
              class={isSelected ? 'selected' : undefined}
            >
              <td>
                <a href={linkTo('explore', { ...state, ...selecting(row) })} aria-current={isSelected}>
                  {row.metric}
                </a>
              </td>
              <td>{row.source}</td>
              <td class="optional">{row.origin}</td>
              <td class="optional">
                {row.provider}{' '}
                {row.shadowed.length > 0 && (
                  <span class="badge" title={`Shadows ${row.shadowed.join(', ')}`}>
                    +{row.shadowed.length}
                  </span>
                )}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export function ExplorePage({ query: state }: { query: State }) {
  const change: Change = (changes, options) => go(linkTo('explore', { ...state, ...changes }), options);
  const filters = filtersOf(state);
  const offset = Math.max(parseInt(state.offset ?? '') || 0, 0);
  const query = { ...filters, offset, limit: PAGE_SIZE };
  const isFiltered = Object.values(filters).some(Boolean);
  const page = useLoad(
    async (signal) => ({
      ...(await getPage('catalog/series', replies.series, { query, signal })),
      isFiltered,
    }),
    query,
    { delayMs: TYPING_MS, pollMs: POLL_MS },
  );
  const { o: origin, s: source, m: metric } = state;

  if (page.data?.total === 0 && !page.data.isFiltered)
    return (
      <Page title="Explore">
        <NoEntries />
      </Page>
    );
  return (
    <Page
      title="Explore"
      aside={
        <span class="muted" role="status">
          {page.data && counted(page.data.total, 'entry', 'entries')}
        </span>
      }
    >
      <SearchBar state={state} change={change} />
      <div class="explore">
        <div class="stack">
          {origin && source && metric && (
            <EntryPanel
              entry={{ origin, source, metric }}
              state={state}
              change={change}
              onClose={() => change(selecting())}
            />
          )}
          <section class="card flush" aria-label="Entries">
            <Loaded load={page}>
              {({ items, total }) =>
                total === 0 ? (
                  <Empty title="Nothing matches">
                    <a href={linkTo('explore')}>Clear the search and the filters</a>
                  </Empty>
                ) : (
                  <>
                    <EntryTable rows={items} state={state} />
                    <Pager
                      subject="entries"
                      offset={offset}
                      size={PAGE_SIZE}
                      total={total}
                      onMove={(next) => change({ offset: next || undefined })}
                    />
                  </>
                )
              }
            </Loaded>
          </section>
        </div>
        <div class="facets">
          {FIELDS.map((field) => (
            <Facet key={field} field={field} state={state} change={change} />
          ))}
        </div>
      </div>
    </Page>
  );
}
