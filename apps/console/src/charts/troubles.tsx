import { useEffect } from 'preact/hooks';
import { send } from '../api/client';
import { useAction } from '../api/use-action';
import { type FailingProvider, useHealth } from '../app/health';
import { useRights } from '../app/rights';
import { linkTo } from '../app/route';
import { Notice } from '../components/page';
import type { Reading } from './reading';

const MOST_NOTICES = 3;

/** The failing providers that hold one of the lines, or that a message names. */
export function useFailingBehind(reading: Reading | undefined): FailingProvider[] {
  const { failing, recheck } = useHealth();
  const errors = reading?.problems.filter(({ isError, target }) => isError && !target) ?? [];
  const hasErrors = errors.length > 0;
  useEffect(() => (hasErrors ? recheck() : undefined), [hasErrors]);
  const names = new Set([
    ...(reading?.lines.map(({ entry }) => entry?.provider) ?? []),
    ...errors.flatMap(({ message }) => message.split(/[^\w.-]+/)),
  ]);
  return failing.filter(({ name }) => names.has(name));
}

export const ProviderLink = ({ provider }: { provider: FailingProvider }) => (
  <a href={linkTo(`providers/${provider.id}`)}>{provider.name}</a>
);

/** Reads again. An admin's retry also refreshes the providers, since only that clears a failed refresh. */
export function Retry({ providers, onRetry }: { providers: FailingProvider[]; onRetry: () => void }) {
  const { recheck } = useHealth();
  const { canRefresh } = useRights();
  const action = useAction();
  async function retry(): Promise<void> {
    const refresh = ({ id }: FailingProvider) =>
      send('POST', `providers/${id}/refresh`, { query: { wait: 'true' } });
    if (canRefresh && providers.length > 0) {
      // A refresh can take long, and the points may be back already.
      onRetry();
      await Promise.allSettled(providers.map(refresh));
    }
    onRetry();
    recheck();
  }
  return (
    <button disabled={action.isBusy} onClick={() => action.run(retry)}>
      Try again
    </button>
  );
}

export const messagesOf = ({ problems }: Reading, isError: boolean): string[] => [
  ...new Set(problems.filter((one) => one.isError === isError && !one.target).map(({ message }) => message)),
];

function Messages({ messages }: { messages: string[] }) {
  const more = messages.length - MOST_NOTICES;
  return (
    <>
      {messages.slice(0, MOST_NOTICES).map((message) => (
        <p key={message}>{message}</p>
      ))}
      {more > 0 && <p>And {more} more.</p>}
    </>
  );
}

export function Troubles({ reading, onRetry }: { reading: Reading; onRetry: () => void }) {
  const failing = useFailingBehind(reading);
  const [errors, warnings] = [messagesOf(reading, true), messagesOf(reading, false)];
  return (
    <>
      {failing.length + errors.length > 0 && (
        <Notice tone={errors.length > 0 ? 'bad' : 'warn'}>
          <div>
            {failing.map((provider) => (
              <p key={provider.id}>
                <strong>
                  <ProviderLink provider={provider} /> is failing.
                </strong>{' '}
                {errors.length === 0 && provider.error}
              </p>
            ))}
            <Messages messages={errors} />
          </div>
          <Retry providers={failing} onRetry={onRetry} />
        </Notice>
      )}
      {warnings.length > 0 && (
        <Notice tone="warn">
          <div>
            <Messages messages={warnings} />
          </div>
        </Notice>
      )}
    </>
  );
}
