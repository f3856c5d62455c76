import { formatCount } from '@metricat/base';
import * as replies from '@metricat/replies';
import { ask } from '../api/client';
import { useLoad } from '../api/use-load';
import { Loaded } from '../components/loaded';
import { Time } from '../components/time';

function Samples({ sign, entries, total }: { sign: string; entries: replies.Entry[]; total: number }) {
  return (
    <>
      {entries.map(({ source, metric }, position) => (
        <code key={position}>
          {sign} {source} <span class="muted">›</span> {metric}
        </code>
      ))}
      {total > entries.length && (
        <code class="muted">
          {sign} {formatCount(total - entries.length)} more
        </code>
      )}
    </>
  );
}

/** `version` changes whenever there may be a new one. */
export function RecentChanges({ id, version }: { id: string; version: unknown }) {
  const changes = useLoad(
    (signal) => ask('GET', `providers/${id}/changes`, replies.changes, { signal }),
    version,
  );
  return (
    <Loaded load={changes}>
      {(all) =>
        all.length === 0 ? (
          <p class="muted">No refresh has changed its entries yet.</p>
        ) : (
          all.map(({ time, added, removed, samples }, position) => (
            <details key={all.length - position} class="change" open={position === 0}>
              <summary>
                <Time value={time} />
                {added > 0 && <span class="badge good">{formatCount(added)} added</span>}
                {removed > 0 && <span class="badge bad">{formatCount(removed)} removed</span>}
              </summary>
              <Samples sign="+" entries={samples.added} total={added} />
              <Samples sign="−" entries={samples.removed} total={removed} />
            </details>
          ))
        )
      }
    </Loaded>
  );
}
