import { counted, formatCount } from '@metricat/base';
import * as replies from '@metricat/replies';
import type { z } from 'zod';
import { ask } from '../api/client';
import { useLoad } from '../api/use-load';
import { linkTo } from '../app/route';
import { Loaded } from '../components/loaded';
import { Page } from '../components/page';
import { NoEntries } from '../providers/no-entries';

const MOST_BARS = 15;
const POLL_MS = 5000;

interface BarsProps {
  title: string;
  shares: z.output<typeof replies.shares>;
  /** The parameter of the Explore page that finds a name's entries. */
  filter: string;
}

function Bars({ title, shares, filter }: BarsProps) {
  const shown = shares.toSorted((a, b) => b.entries - a.entries).slice(0, MOST_BARS);
  const largest = shown[0]?.entries || 1;
  return (
    <section class="card">
      <h2>{title}</h2>
      <ol class="bars">
        {shown.map(({ name, entries }) => (
          <li key={name}>
            <a href={linkTo('explore', { [filter]: name })} title={name}>
              {name || '(none)'}
            </a>
            <span class="number">{formatCount(entries)}</span>
            <span class="track">
              <span style={{ width: `${(100 * entries) / largest}%` }} />
            </span>
          </li>
        ))}
      </ol>
    </section>
  );
}

export function OverviewPage() {
  const stats = useLoad((signal) => ask('GET', 'catalog/stats', replies.stats, { signal }), null, {
    pollMs: POLL_MS,
  });
  const { data } = stats;
  return (
    <Page
      title="Overview"
      aside={
        data &&
        data.entries > 0 && (
          <span class="muted">
            {counted(data.entries, 'entry', 'entries')} from {counted(data.providers.length, 'provider')}
          </span>
        )
      }
    >
      <Loaded load={stats}>
        {({ entries, providers, sources, prefixes }) =>
          entries === 0 ? (
            <NoEntries />
          ) : (
            <div class="tiles">
              <Bars title="Entries by provider" shares={providers} filter="provider" />
              <Bars title="Largest sources" shares={sources} filter="source" />
              <Bars title="Largest metric prefixes" shares={prefixes} filter="q" />
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}
