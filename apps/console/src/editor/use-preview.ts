import * as replies from '@metricat/replies';
import { useRef } from 'preact/hooks';
import { ask } from '../api/client';
import { type Load, useLoad } from '../api/use-load';
import { type Basis, type Draft, requestFor, type Settings, withValue } from './draft';

const TYPING_MS = 200;

interface Listing {
  /** Of what it was listed with. */
  key: string;
  pattern: unknown;
  names: unknown[];
  truncated: boolean;
  idle: number | undefined;
  /** Which series a connector leaves out can depend on the pattern. */
  hasSkipped: boolean;
}

/**
 * The pattern and the rules are tried as they are typed, on the names of the last listing. The other
 * settings count once their field is left (`entered`): a half-typed URL must not be sent a password.
 */
export function usePreview(
  draft: Draft,
  entered: Settings,
  basis: Basis | undefined,
): Load<replies.Preview | undefined> {
  const listing = useRef<Listing | undefined>(undefined);
  const { pattern } = draft.settings;
  const { query, body } = requestFor({ ...draft, settings: withValue(entered, 'pattern', pattern) }, basis);
  const asked = {
    id: body.id,
    name: body.name || 'preview',
    connector: body.connector,
    settings: body.settings,
    filters: body.filters,
  };

  async function load(signal: AbortSignal): Promise<replies.Preview | undefined> {
    if (!draft.connector) return undefined;
    // A listing without a pattern is not kept for one with, since lookback judges only the names that match.
    const key = JSON.stringify([
      draft.connector,
      withValue(entered, 'pattern', undefined),
      pattern === undefined,
    ]);
    const last = listing.current;
    const reused = last?.key === key && (last.pattern === pattern || !last.hasSkipped) ? last : undefined;
    const preview = await ask('POST', 'providers/preview', replies.preview, {
      query,
      body: { ...asked, names: reused?.names },
      signal,
    });
    if (reused) return { ...preview, truncated: reused.truncated, idle: reused.idle };

    const names = preview.series.map((series) =>
      series.skipped ? series : { name: series.name, details: series.details },
    );
    listing.current = {
      key,
      pattern,
      names,
      truncated: preview.truncated,
      idle: preview.idle,
      hasSkipped: preview.series.some(({ skipped }) => skipped),
    };
    return preview;
  }

  const result = useLoad(load, asked, { delayMs: TYPING_MS });

  // A pattern that is wrong from the start must not hide the names that would help to mend it.
  const isStuck = !result.data && result.error?.errors.some(({ field }) => field === 'settings.pattern');
  const bare = isStuck && { ...asked, settings: { ...asked.settings, pattern: null }, filters: [] };
  const names = useLoad(
    async (signal) =>
      bare ? ask('POST', 'providers/preview', replies.preview, { query, body: bare, signal }) : undefined,
    bare,
    { delayMs: TYPING_MS },
  );

  return {
    ...result,
    data: result.data ?? names.data,
    reload() {
      listing.current = undefined;
      result.reload();
      names.reload();
    },
  };
}
