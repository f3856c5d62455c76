import type { Provider } from '@metricat/replies';
import { useState } from 'preact/hooks';
import { send } from '../api/client';
import { useRights } from '../app/rights';
import { linkTo } from '../app/route';
import { Confirm } from '../components/confirm';

interface ActionsProps {
  provider: Provider;
  /** Runs a change, and shows how it went. */
  run: (work: () => Promise<unknown>) => void;
  onDeleted?: () => void;
}

export function ProviderActions({ provider: { id, name, enabled }, run, onDeleted }: ActionsProps) {
  const { canEdit, canRefresh } = useRights();
  const [isAsking, setIsAsking] = useState(false);
  const path = `providers/${id}`;
  const toggle = enabled ? 'Disable' : 'Enable';

  function answer(isConfirmed: boolean): void {
    setIsAsking(false);
    if (isConfirmed) run(() => send('DELETE', path).then(onDeleted));
  }

  return (
    <div class="actions provider-actions" role="group" aria-label={`Actions for ${name}`}>
      {canRefresh && (
        <button disabled={!enabled} onClick={() => run(() => send('POST', `${path}/refresh`))}>
          Refresh
        </button>
      )}
      {canEdit && (
        <>
          <a class="button" href={linkTo(`${path}/edit`)}>
            Edit
          </a>
          <button
            class="toggle"
            onClick={() => run(() => send('PATCH', path, { body: { enabled: !enabled } }))}
          >
            {toggle}
          </button>
          <a class="button" href={linkTo('providers/new', { from: id })}>
            Duplicate
          </a>
          <button class="risky" onClick={() => setIsAsking(true)}>
            Delete
          </button>
        </>
      )}
      {isAsking && (
        <Confirm title={`Delete ${name}?`} verb="Delete provider" onAnswer={answer}>
          Its settings, rules and entries go. The data in its back end is not touched.
        </Confirm>
      )}
    </div>
  );
}
