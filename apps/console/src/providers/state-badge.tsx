import { formatCount } from '@metricat/base';
import type { Status } from '@metricat/replies';

const TONES: Record<string, string> = { ok: 'good', failing: 'bad', refreshing: 'busy', pending: 'busy' };

export function StateBadge({ status: { state, stale, progress } }: { status: Status }) {
  return (
    <span class="badges">
      <span class={`badge ${TONES[state] ?? ''}`}>
        {state}
        {progress && progress.listed > 0 && ` · ${formatCount(progress.listed)}`}
      </span>
      {stale && (
        <span class="badge warn" title="Its entries come from before a failure or a change">
          stale
        </span>
      )}
    </span>
  );
}
