import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { z } from 'zod';
import { ask } from '../api/client';
import { useLoad } from '../api/use-load';

const POLL_MS = 5000;

const states = z.array(
  z.object({ id: z.string(), name: z.string(), enabled: z.boolean(), error: z.string().nullable() }),
);

export type FailingProvider = z.output<typeof states>[number];

interface ProviderHealth {
  failing: FailingProvider[];
  /** Asks again at once, as after a read that failed. */
  recheck: () => void;
}

export const Health = createContext<ProviderHealth>({ failing: [], recheck: () => undefined });

export const useHealth = () => useContext(Health);

export function useWatchedHealth(hasAccess: boolean): ProviderHealth {
  const query = { fields: Object.keys(states.element.shape).join(',') };
  const { data = [], reload } = useLoad(
    async (signal) => (hasAccess ? ask('GET', 'providers', states, { query, signal }) : []),
    hasAccess,
    { pollMs: POLL_MS },
  );
  return { failing: data.filter(({ enabled, error }) => enabled && error !== null), recheck: reload };
}
