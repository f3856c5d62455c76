import { counted, escapedForPattern, formatCount } from '@metricat/base';
import * as replies from '@metricat/replies';
import { getPage } from '../api/client';
import { exactly } from '../api/exactly';
import { TYPING_MS, useLoad } from '../api/use-load';
import { linkTo, queryOf } from '../app/route';
import { usePlace } from '../app/use-place';
import { PERIOD_KEYS, timeChoiceOf, useTiming } from '../charts/period';
import { type Selection, showing, type Subject } from '../charts/subject';
import { CounterSwitch, TimeBar } from '../charts/time-bar';
import { Loaded } from '../components/loaded';
import { Wrapped } from '../components/metric-name';
import { Empty, Notice, Page } from '../components/page';
import { NoMatch } from '../search/no-match';
import { walkResults } from '../search/results';
import { SearchBox } from '../search/search-box';
import { type Family, type Group, groupsOf } from './families';
import { OtherSpellings } from './other-spellings';
import { MOST_LINES, Tile } from './tile';
import { UnusualNow } from './unusual-now';

const MOST_ENTRIES = 5000;

function subjectFor({ name, isParent, entries }: Family, search: string | undefined): Partial<Subject> {
  if (entries.length === 1 || (isParent && entries.length <= MOST_LINES)) return { entries };
  const [{ origin, source }] = entries;
  const which: Selection = isParent
    ? { metric: `regexp:^${escapedForPattern(name)}[./][^./]+$` }
    : { name: exactly(name) };
  return {
    selections: [{ origin: exactly(origin), source: exactly(source), ...which, ...(search && { search }) }],
  };
}

const anchorOf = (position: number) => `group-${position}`;

function Contents({ groups }: { groups: Group[] }) {
  return (
    <nav class="contents" aria-label="Groups">
      {groups.map(({ prefix, families }, n) => (
        <button key={prefix} onClick={() => document.getElementById(anchorOf(n))?.scrollIntoView()}>
          <span>
            <Wrapped text={prefix} />
          </span>
          <span class="number muted">{families.length}</span>
        </button>
      ))}
    </nav>
  );
}

export function SourcePage({ state }: { state: URLSearchParams }) {
  const names = state.getAll('name');
  const search = state.get('q')?.trim() || undefined;
  const timing = useTiming(state);
  const { until, zoom } = timeChoiceOf(state);
  const look = { timing, isRaw: state.has('raw'), showsSource: names.length > 1 };
  const linkToChart = (subject: Partial<Subject>) =>
    linkTo('chart', { ...showing(subject), ...queryOf(state, PERIOD_KEYS) });

  const filters = { source: exactly(...names), search };
  const load = useLoad(
    async (signal) => {
      const query = { ...filters, details: 'true', limit: MOST_ENTRIES };
      const page = await getPage('catalog/series', replies.series, { query, signal });
      return { ...page, filters, groups: groupsOf(page.items) };
    },
    [filters, timing.round],
    { delayMs: TYPING_MS },
  );
  usePlace(load.data !== undefined);
  const { items = [], total = 0 } = load.data ?? {};
  const origins = [...new Set(items.map(({ origin }) => origin))];

  return (
    <Page
      title={names[0] ?? ''}
      aside={
        <span class="muted" role="status">
          {total > 0 && `${counted(total, 'entry', 'entries')} from ${origins.join(', ')}`}
        </span>
      }
      actions={<OtherSpellings names={names} />}
    >
      <div onKeyDown={walkResults}>
        <div class="source-bar">
          <SearchBox state={state} placeholder="Filter, such as: cpu mode=idle" />
          <TimeBar state={state} timing={timing}>
            {items.some(({ kind }) => kind === 'counter') && <CounterSwitch isRaw={look.isRaw} />}
          </TimeBar>
        </div>
        <Loaded load={load}>
          {({ groups, filters }) => {
            if (total === 0 && filters.search)
              return <NoMatch search={filters.search} filters={{ source: filters.source }} />;
            if (total === 0)
              return (
                <Empty title="The catalog has no such source">
                  <a href={linkTo('sources')}>See all sources</a>
                </Empty>
              );
            return (
              <div class="source">
                <Contents groups={groups} />
                <div class="groups">
                  {total > items.length && (
                    <Notice tone="warn">
                      These are the first {formatCount(items.length)} entries. Filter to see the others.
                    </Notice>
                  )}
                  <UnusualNow {...look} filters={filters} isNow={!until && !zoom} linkToChart={linkToChart} />
                  {groups.map(({ prefix, families }, n) => (
                    <section
                      key={prefix}
                      id={anchorOf(n)}
                      class={`group of-${families.length}`}
                      aria-labelledby={`${anchorOf(n)}-title`}
                    >
                      <h2 id={`${anchorOf(n)}-title`}>{prefix}</h2>
                      <div class="grid">
                        {families.map((family) => (
                          <Tile
                            key={family.key}
                            {...look}
                            title={
                              family.entries.length === 1 && family.isParent
                                ? family.entries[0].metric
                                : family.name
                            }
                            link={linkToChart(subjectFor(family, filters.search))}
                            entries={family.entries}
                          />
                        ))}
                      </div>
                    </section>
                  ))}
                </div>
              </div>
            );
          }}
        </Loaded>
      </div>
    </Page>
  );
}
