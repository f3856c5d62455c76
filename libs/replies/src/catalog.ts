import { z } from 'zod';
import { series, shares, stats } from './schemas';

export type Share = z.output<typeof shares>[number];

export const statsWithWinners = stats.extend({ winners: shares });

export const labelShares = z.array(shares.element.extend({ values: z.number() }));

const change = z.object({ added: z.number(), removed: z.number(), entries: z.number() });

export const growth = z.array(
  change.extend({ id: z.string(), name: z.string(), changes: z.array(change.extend({ time: z.string() })) }),
);
export type Growth = z.output<typeof growth>[number];

/** Loose, so that all of it can be printed. Older servers give no path. */
export const foundEntries = z.array(series.element.extend({ path: z.string().optional() }).loose());
