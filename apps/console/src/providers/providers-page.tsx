import { formatCount } from '@metricat/base';
import * as replies from '@metricat/replies';
import { z } from 'zod';
import { ask } from '../api/client';
import { useAction } from '../api/use-action';
import { useLoad } from '../api/use-load';
import { useRights } from '../app/rights';
import { linkTo } from '../app/route';
import { Loaded } from '../components/loaded';
import { Notice, Page } from '../components/page';
import '../styles/providers.css';
import { NoProviders } from './no-entries';
import { ProviderActions } from './provider-actions';
import { RefreshTimes } from './refresh-times';
import { StateBadge } from './state-badge';

const POLL_MS = 2000;
const STATUSES_PER_REQUEST = 50;

interface Row {
  provider: replies.Provider;
  status: replies.Status;
}

async function loadRows(signal: AbortSignal): Promise<Row[]> {
  const providers = await ask('GET', replies.PROVIDER_LIST, z.array(replies.provider), { signal });
  const rows: Row[] = [];
  for (let from = 0; from < providers.length; from += STATUSES_PER_REQUEST) {
    const some = providers.slice(from, from + STATUSES_PER_REQUEST);
    const body = some.map(({ id }) => ({ endpoint: `providers/${id}/status` }));
    const answers = await ask('POST', 'bulk', z.array(z.object({ data: z.unknown() })), { body, signal });
    for (const [position, provider] of some.entries()) {
      // One that was deleted in between has none.
      const status = replies.status.safeParse(answers[position]?.data).data;
      if (status) rows.push({ provider, status });
    }
  }
  return rows;
}

function ProviderRow({ provider, status, run }: Row & { run: (work: () => Promise<unknown>) => void }) {
  return (
    <li class="provider" aria-label={provider.name}>
      <div class="provider-name">
        <a href={linkTo(`providers/${provider.id}`)}>{provider.name}</a>
        <span class="muted">{provider.connector}</span>
      </div>
      <StateBadge status={status} />
      <dl class="facts">
        <div>
          <dt>Entries</dt>
          <dd>{formatCount(status.counts.entries)}</dd>
        </div>
        <RefreshTimes provider={provider} status={status} />
      </dl>
      <ProviderActions provider={provider} run={run} />
      {status.error && <p class="provider-note field-error">{status.error}</p>}
      {!status.error && status.warnings[0] && <p class="provider-note warning">{status.warnings[0]}</p>}
    </li>
  );
}

export function ProvidersPage() {
  const rows = useLoad(loadRows, null, { pollMs: POLL_MS });
  const action = useAction();
  const run = (work: () => Promise<unknown>) => action.run(() => work().then(rows.reload));
  const canAdd = useRights().canEdit && Boolean(rows.data?.length);
  return (
    <Page
      title="Providers"
      actions={
        canAdd && (
          <a class="button primary add-provider" href={linkTo('providers/new')}>
            Add provider
          </a>
        )
      }
    >
      {action.error && <Notice tone="bad">{action.error.message}</Notice>}
      <Loaded load={rows}>
        {(all) =>
          all.length === 0 ? (
            <NoProviders />
          ) : (
            <ul class="card providers">
              {all.map((row) => (
                <ProviderRow key={row.provider.id} {...row} run={run} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Page>
  );
}
