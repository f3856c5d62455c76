import { useEffect, useState } from 'preact/hooks';
import { type ApiError, asApiError } from './client';

/** Long enough for the next key of a quick typist, and too short to be felt. */
export const TYPING_MS = 60;

export interface Load<T> {
  /** While newer data is on its way, the last that came: a list does not flicker as someone types. */
  data?: T;
  error?: ApiError;
  /** The request failed, and `data` answers an earlier one that asked something else. */
  isOutdated: boolean;
  isLoading: boolean;
  reload: () => void;
}

/** Loads again when `key` changes, and aborts what is outdated. */
export function useLoad<T>(
  load: (signal: AbortSignal) => Promise<T>,
  key: unknown,
  { delayMs = 0, pollMs = 0 } = {},
): Load<T> {
  const [round, setRound] = useState(0);
  const [result, setResult] = useState<{ request?: string; subject?: string; data?: T; error?: ApiError }>(
    {},
  );
  const subject = JSON.stringify([key]);
  const request = `${round} ${subject}`;

  useEffect(() => {
    const controller = new AbortController();
    async function run(): Promise<void> {
      const outcome = await load(controller.signal).then(
        (data) => ({ data, subject, error: undefined }),
        (error: unknown) => ({ error: asApiError(error) }),
      );
      if (controller.signal.aborted) return;
      setResult((last) => ({ ...last, ...outcome, request }));
      if (pollMs) timer = setTimeout(() => void run(), document.hidden ? 10 * pollMs : pollMs);
    }
    let timer = setTimeout(() => void run(), delayMs);
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [request]);

  return {
    data: result.data,
    error: result.error,
    isOutdated: result.error !== undefined && result.subject !== subject,
    isLoading: result.request !== request,
    reload: () => setRound((last) => last + 1),
  };
}
