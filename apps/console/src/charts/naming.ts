import { parseMetric } from '@metricat/base';
import type { Entry } from '@metricat/replies';

export interface Naming {
  /** What all of the metrics start with, in whole nodes; empty if that is nothing. */
  title: string;
  /** For each entry, what tells it from the others. */
  labels: string[];
}

function sharedStart(stems: string[]): string {
  const [first = ''] = stems;
  if (stems.every((stem) => stem === first)) return first;
  const starts = Array.from(first.matchAll(/[./]/g), ({ index }) => first.slice(0, index + 1));
  return starts.findLast((start) => stems.every((stem) => stem.startsWith(start) && stem !== start)) ?? '';
}

/** Long names mostly differ in one label or one node, which a legend must not bury. */
export function nameTogether(entries: Entry[]): Naming {
  const metrics = entries.map(({ metric }) => parseMetric(metric));
  const start = sharedStart(metrics.map(({ stem }) => stem));
  const pairs = metrics.map(({ labels }) => labels.map(([key, value]) => `${key}=${value}`));
  const shared = new Set(pairs[0]?.filter((pair) => pairs.every((own) => own.includes(pair))));
  const ifItDiffers = (field: keyof Entry, entry: Entry) =>
    entries.some((other) => other[field] !== entry[field]) ? entry[field] : '';

  const labels = entries.map((entry, n) => {
    const parts = [
      ifItDiffers('origin', entry),
      ifItDiffers('source', entry),
      metrics[n]?.stem.slice(start.length),
      pairs[n]?.filter((pair) => !shared.has(pair)).join(' '),
    ];
    return parts.filter(Boolean).join(' · ') || entry.metric;
  });
  return { title: start.replace(/[./]$/, ''), labels };
}
