import { useState } from 'preact/hooks';
import { type ApiError, asApiError } from './client';

/** Runs a change, and keeps its failure to be shown. */
export function useAction() {
  const [state, setState] = useState<{ isBusy: boolean; error?: ApiError }>({ isBusy: false });
  function run(work: () => Promise<unknown>): void {
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (error: unknown) => setState({ isBusy: false, error: asApiError(error) }),
    );
  }
  return { ...state, run, dismiss: () => setState({ isBusy: false }) };
}
