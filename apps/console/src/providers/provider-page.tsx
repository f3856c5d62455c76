import { formatCount } from '@metricat/base';
import * as replies from '@metricat/replies';
import { ask, send } from '../api/client';
import { useAction } from '../api/use-action';
import { useLoad } from '../api/use-load';
import { go, linkTo } from '../app/route';
import { Loaded } from '../components/loaded';
import { Notice, Page } from '../components/page';
import '../styles/providers.css';
import { HeldBack } from './held-back';
import { NextStep } from './next-step';
import { ProviderActions } from './provider-actions';
import { RecentChanges } from './recent-changes';
import { RefreshTimes } from './refresh-times';
import { SeriesFates } from './series-fates';
import { StateBadge } from './state-badge';

const POLL_MS = 1500;

function Facts({ provider, status }: { provider: replies.Provider; status: replies.Status }) {
  const { counts, duration_ms: duration } = status;
  return (
    <dl class="card facts wide provider-facts">
      <div>
        <dt>Entries</dt>
        <dd>
          {counts.entries > 0 && provider.enabled ? (
            <a href={linkTo('explore', { provider: provider.name })}>{formatCount(counts.entries)}</a>
          ) : (
            formatCount(counts.entries)
          )}
        </dd>
      </div>
      <RefreshTimes provider={provider} status={status} />
      <div>
        <dt>Last refresh took</dt>
        <dd>
          {duration === null ? '–' : duration < 1000 ? `${duration} ms` : `${(duration / 1000).toFixed(1)} s`}
        </dd>
      </div>

      <div>
        <dt>Priority</dt>
        <dd>{provider.priority}</dd>
      </div>
    </dl>
  );
}

function Definition({ provider, status }: { provider: replies.Provider; status: replies.Status }) {
  const { connector, settings, filters } = provider;
  const addresses = settings.fallback_urls
    ? [
        ['listed from', status.address],
        ['points from', status.read_address],
      ]
    : [];
  const lines = [
    ['connector', connector],
    ...Object.entries(settings).map(([key, value]) => [
      key,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]),
    ...addresses.filter(([, address]) => address),
    ...filters.map((rule, position) => [`rule ${position}`, replies.describeRule(rule)]),
  ];
  return (
    <dl class="definition">
      {lines.map(([term, text]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>
            <code>{text}</code>
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function ProviderPage({ id }: { id: string }) {
  const load = useLoad(
    (signal) =>
      Promise.all([
        ask('GET', `providers/${id}`, replies.provider, { signal }),
        ask('GET', `providers/${id}/status`, replies.status, { signal }),
      ]),
    id,
    { pollMs: POLL_MS },
  );
  const action = useAction();
  const run = (work: () => Promise<unknown>) => action.run(() => work().then(load.reload));

  return (
    <Loaded load={load}>
      {([provider, status]) => (
        <Page
          title={provider.name}
          aside={<StateBadge status={status} />}
          actions={
            <ProviderActions provider={provider} run={run} onDeleted={() => go(linkTo('providers'))} />
          }
        >
          {provider.description && <p class="lead">{provider.description}</p>}
          {[action.error?.message, status.held_back ? null : status.error].map(
            (error) =>
              error && (
                <Notice key={error} tone="bad">
                  {error}
                </Notice>
              ),
          )}
          {status.held_back && (
            <HeldBack
              loss={status.held_back}
              onAccept={() =>
                run(() => send('POST', `providers/${id}/refresh`, { query: { accept_loss: 'true' } }))
              }
            />
          )}
          {status.warnings.map((warning) => (
            <Notice key={warning} tone="warn">
              {warning}
            </Notice>
          ))}
          <NextStep provider={provider} status={status} />
          <Facts provider={provider} status={status} />
          <div class="columns">
            <div class="stack">
              {status.counts.listed + (status.idle ?? 0) > 0 && (
                <section class="card">
                  <h2>Where its {formatCount(status.counts.listed)} listed series went</h2>
                  <SeriesFates status={status} />
                </section>
              )}
              <section class="card">
                <h2>Settings and rules</h2>
                <Definition provider={provider} status={status} />
              </section>
            </div>
            <section class="card">
              <h2>Recent changes</h2>
              <RecentChanges id={id} version={[status.last_success, status.duration_ms, status.counts]} />
            </section>
          </div>
        </Page>
      )}
    </Loaded>
  );
}
