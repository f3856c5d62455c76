import { counted } from '@metricat/base';
import * as replies from '@metricat/replies';
import type { ComponentChildren } from 'preact';
import { getPage } from '../api/client';
import { useLoad } from '../api/use-load';
import { useRights } from '../app/rights';
import { linkTo } from '../app/route';

interface Props {
  provider: replies.Provider;
  status: replies.Status;
}

function Banner({ title, text, children }: { title: string; text: string; children?: ComponentChildren }) {
  return (
    <section class="card next-step" aria-label="Its data">
      <div aria-live="polite">
        <h2>{title}</h2>
        <p class="muted">{text}</p>
      </div>
      {children}
    </section>
  );
}

const NotYet = () => (
  <button class="primary" disabled>
    See the data
  </button>
);

const isRefreshing = ({ state }: replies.Status): boolean => state === 'pending' || state === 'refreshing';

function remarkOn(status: replies.Status): string {
  if (isRefreshing(status)) return 'A refresh is under way, and may change them.';
  return status.stale
    ? 'They come from the last refresh that worked.'
    : 'They are ready to search and chart.';
}

function WayToData({ provider: { name }, status }: Props) {
  const query = { by: 'source', provider: name, limit: 1 };
  const { data: sources, error } = useLoad(
    (signal) => getPage('catalog/counts', replies.shares, { query, signal }),
    [name, status.state, status.last_success, status.counts],
  );
  const onlySource = sources?.total === 1 ? sources.items[0]?.name : undefined;
  const entries = counted(status.counts.entries, 'entry', 'entries');
  const link = onlySource ? linkTo('sources', { name: onlySource }) : linkTo('explore', { provider: name });
  return (
    <Banner
      title={sources?.total ? `${entries} from ${onlySource ?? counted(sources.total, 'source')}` : entries}
      text={remarkOn(status)}
    >
      {(sources ?? error) ? (
        <a class="button primary" href={link}>
          See the data
        </a>
      ) : (
        <NotYet />
      )}
    </Banner>
  );
}

function whyEmpty({ error, counts }: replies.Status): string {
  if (error) return 'The refresh failed, for the reason above.';
  return counts.listed === 0
    ? 'The back end gave no series.'
    : 'The settings and rules keep none of its series.';
}

/** The one button that leads to a provider's data, or to what stands in the way. */
export function NextStep({ provider, status }: Props) {
  const { canEdit } = useRights();
  if (!provider.enabled)
    return <Banner title="Disabled" text="Its entries stay out of the catalog until it is enabled." />;
  if (status.counts.entries > 0) return <WayToData provider={provider} status={status} />;
  if (isRefreshing(status))
    return (
      <Banner title="Listing its series…" text="The data is here as soon as the refresh ends.">
        <NotYet />
      </Banner>
    );
  return (
    <Banner title="No data yet" text={whyEmpty(status)}>
      {canEdit && (
        <a class="button primary" href={linkTo(`providers/${provider.id}/edit`)}>
          Check the settings
        </a>
      )}
    </Banner>
  );
}
