import { counted } from '@metricat/base';
import * as replies from '@metricat/replies';
import { getPage } from '../api/client';
import { TYPING_MS, useLoad } from '../api/use-load';
import { linkTo } from '../app/route';
import { usePlace } from '../app/use-place';
import { Loaded } from '../components/loaded';
import { Wrapped } from '../components/metric-name';
import { Page } from '../components/page';
import { offsetIn, Pager, turnPage } from '../components/pager';
import { NoEntries } from '../providers/no-entries';
import { NoMatch } from '../search/no-match';
import { RESULT, walkResults } from '../search/results';
import { SearchBox } from '../search/search-box';

const PAGE_SIZE = 96;

export function SourcesPage({ state }: { state: URLSearchParams }) {
  const query = { by: 'source', search: state.get('q')?.trim(), offset: offsetIn(state), limit: PAGE_SIZE };
  const load = useLoad(
    async (signal) => ({ ...(await getPage('catalog/counts', replies.shares, { query, signal })), ...query }),
    query,
    { delayMs: TYPING_MS },
  );
  usePlace(load.data !== undefined);
  return (
    <Page
      title="Sources"
      aside={
        <span class="muted" role="status">
          {load.data && counted(load.data.total, 'source')}
        </span>
      }
    >
      <div class="stack" onKeyDown={walkResults}>
        <SearchBox state={state} placeholder="Find a host, by name or by metric" />
        <Loaded load={load}>
          {({ items, total, search, offset }) => {
            if (total === 0) return search ? <NoMatch search={search} /> : <NoEntries />;
            return (
              <div class="stack">
                <ul class="sources">
                  {items.map(({ name, entries }) => (
                    <li key={name}>
                      <a class={`card ${RESULT}`} href={linkTo('sources', { name })}>
                        <strong>
                          <Wrapped text={name} />
                        </strong>
                        <span class="muted">
                          {counted(entries, search ? 'match' : 'entry', search ? 'matches' : 'entries')}
                        </span>
                      </a>
                    </li>
                  ))}
                </ul>
                <Pager subject="sources" offset={offset} size={PAGE_SIZE} total={total} onMove={turnPage} />
              </div>
            );
          }}
        </Loaded>
      </div>
    </Page>
  );
}
