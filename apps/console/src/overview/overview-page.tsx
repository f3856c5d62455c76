import { counted, formatCount } from '@metricat/base';
import * as replies from '@metricat/replies';
import type { z } from 'zod';
import { ask } from '../api/client';
import { useLoad } from '../api/use-load';
import { linkTo } from '../app/route';
import { Loaded } from '../components/loaded';
import { Page } from '../components/page';
import { NoEntries } from '../providers/no-entries';
import '../styles/overview.css';
import { LabelsTile, NamesTile } from './cardinality-tiles';
import { GrowthTile } from './growth-tile';
import { exploreLink, Name, ShareList } from './share-list';
import { POLLING, Tile } from './tile';

type Stats = z.output<typeof replies.statsWithWinners>;

function ProvidersTile({ entries, providers, winners }: Stats) {
  const held = new Map(providers.map((provider) => [provider.name, provider.entries]));
  const shares = winners.map((won) => ({ ...won, shadowed: (held.get(won.name) ?? 0) - won.entries }));
  return (
    <Tile title="Providers">
      <ShareList
        shares={shares}
        whole={entries}
        linkOf={({ name }) => exploreLink('provider', name)}
        below={({ shadowed }) =>
          shadowed > 0 && <p class="hint">and {formatCount(shadowed)} that another provider shadows</p>
        }
      />
    </Tile>
  );
}

function Tiles(stats: Stats) {
  const { entries, sources, prefixes } = stats;
  return (
    <div class="overview">
      <ProvidersTile {...stats} />
      <GrowthTile />
      <Tile title="Sources">
        <ShareList
          shares={sources}
          whole={entries}
          linkOf={({ name }) => exploreLink('source', name)}
          head={({ name }) => (
            <a href={linkTo('sources', { name })}>
              <Name text={name} />
            </a>
          )}
        />
      </Tile>
      <Tile title="Prefixes" aside={<span class="hint">a metric’s first word</span>}>
        <ShareList shares={prefixes} whole={entries} linkOf={({ name }) => exploreLink('prefix', name)} />
      </Tile>
      <NamesTile whole={entries} />
      <LabelsTile whole={entries} />
    </div>
  );
}

export function OverviewPage() {
  const stats = useLoad(
    (signal) => ask('GET', 'catalog/stats', replies.statsWithWinners, { signal }),
    null,
    POLLING,
  );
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
      <Loaded load={stats}>{(all) => (all.entries === 0 ? <NoEntries /> : <Tiles {...all} />)}</Loaded>
    </Page>
  );
}
