import { counted } from '@metricat/base';
import * as replies from '@metricat/replies';
import { getPage } from '../api/client';
import { TYPING_MS, useLoad } from '../api/use-load';
import { amend, linkTo, queryOf } from '../app/route';
import { usePlace } from '../app/use-place';
import { ChartPanel } from '../charts/chart-panel';
import { PERIOD_KEYS } from '../charts/period';
import { MOST_SELECTED } from '../charts/reading';
import { showing, SUBJECT_KEYS, subjectOf } from '../charts/subject';
import { RemovableChip } from '../components/chip';
import { Loaded } from '../components/loaded';
import { Wrapped } from '../components/metric-name';
import { Page } from '../components/page';
import { offsetIn, Pager, turnPage } from '../components/pager';
import { NoEntries } from '../providers/no-entries';
import { NoMatch } from '../search/no-match';
import { walkResults } from '../search/results';
import { SearchBox } from '../search/search-box';
import { EntryList } from './entry-list';
import { Facet } from './facet';
import { filtersOf, NARROWERS } from './filters';

const PAGE_SIZE = 50;
const POLL_MS = 5000;

const FACETS = { origin: 'Origins', source: 'Sources', metric: 'Metrics' };
const UNFILTERED = Object.fromEntries(NARROWERS.map((key) => [key, undefined]));

interface Found {
  items: replies.Series[];
  total: number;
  offset: number;
  filters: Record<string, string>;
}

function Results({
  found: { items, total, offset, filters },
  state,
}: {
  found: Found;
  state: URLSearchParams;
}) {
  const { search = '', ...narrowing } = filters;
  if (total === 0)
    return (
      <NoMatch
        search={search}
        filters={narrowing}
        unfiltered={Object.keys(narrowing).length > 0 ? UNFILTERED : undefined}
      />
    );
  const canChartAll = total > 1 && total <= MOST_SELECTED && Object.keys(filters).length > 0;
  return (
    <>
      <div class="results-head">
        <span class="muted" role="status">
          {counted(total, 'entry', 'entries')}
        </span>
        {canChartAll && <button onClick={() => amend(showing({ selections: [filters] }))}>Chart all</button>}
      </div>
      <EntryList entries={items} subject={subjectOf(state)} />
      <Pager subject="entries" offset={offset} size={PAGE_SIZE} total={total} onMove={turnPage} />
    </>
  );
}

function SideChart({ state }: { state: URLSearchParams }) {
  return (
    <ChartPanel
      state={state}
      hint={<p>Click an entry to see it. Tick several to compare them, from any stores.</p>}
      actions={
        <>
          <a class="button" href={linkTo('chart', queryOf(state, [...SUBJECT_KEYS, ...PERIOD_KEYS]))}>
            Enlarge
          </a>
          <button class="icon" aria-label="Clear the chart" onClick={() => amend(showing({}))}>
            ×
          </button>
        </>
      }
    />
  );
}

export function ExplorePage({ state }: { state: URLSearchParams }) {
  const [filters, offset] = [filtersOf(state), offsetIn(state)];
  const query = { ...filters, offset, limit: PAGE_SIZE };
  const page = useLoad(
    async (signal) => ({
      ...(await getPage('catalog/series', replies.series, { query, signal })),
      filters,
      offset,
    }),
    query,
    { delayMs: TYPING_MS, pollMs: POLL_MS },
  );
  usePlace(page.data !== undefined);

  if (page.data?.total === 0 && Object.keys(page.data.filters).length === 0)
    return (
      <Page title="Explore">
        <NoEntries />
      </Page>
    );
  return (
    <Page title="Explore">
      <div class="explore" onKeyDown={walkResults}>
        <div class="search" role="search">
          <SearchBox state={state} placeholder="Search, such as: web1 cpu mode=idle" />
          {NARROWERS.filter((key) => state.get(key)).map((key) => (
            <RemovableChip key={key} onRemove={() => amend({ [key]: undefined, offset: undefined })}>
              <span class="muted">{key}</span> <Wrapped text={state.get(key) ?? ''} />
            </RemovableChip>
          ))}
        </div>
        <section class="card flush results" aria-label="Entries">
          <Loaded load={page}>{(found) => <Results found={found} state={state} />}</Loaded>
        </section>
        <div class="facets">
          {Object.entries(FACETS).map(([field, title]) => (
            <Facet key={field} field={field} title={title} state={state} />
          ))}
        </div>
        <SideChart state={state} />
      </div>
    </Page>
  );
}
