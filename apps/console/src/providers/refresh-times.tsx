import type { Provider, Status } from '@metricat/replies';
import { Time } from '../components/time';

/** Two items for a list of facts. */
export function RefreshTimes({ provider, status }: { provider: Provider; status: Status }) {
  return (
    <>
      <div>
        <dt>Last success</dt>
        <dd>
          <Time value={status.last_success} otherwise="never" />
        </dd>
      </div>
      <div>
        <dt>Next refresh</dt>
        <dd>
          <Time value={status.next_refresh} otherwise={provider.enabled ? 'on request' : 'none'} />
        </dd>
      </div>
    </>
  );
}
