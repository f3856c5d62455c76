import { parseMetric } from '@metricat/base';
import type { Entry } from '@metricat/replies';

export interface Naming {
  /** What all of the metrics start with, in whole nodes, with the labels that all have; empty if that is nothing. */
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

/**
 * Long names mostly differ in one label or one node, which a legend must not bury. Beside other series there is
 * no title, so `hasTitle` false leaves the names whole.
 */
export function nameTogether(entries: Entry[], hasTitle = true): Naming {
  const metrics = entries.map(({ metric }) => parseMetric(metric));
  const start = hasTitle ? sharedStart(metrics.map(({ stem }) => stem)) : '';
  const pairs = metrics.map(({ labels }) => labels.map(([key, value]) => `${key}=${value}`));
  const shared = new Set(pairs[0]?.filter((pair) => start && pairs.every((own) => own.includes(pair))));
  const ifItDiffers = (field: keyof Entry, entry: Entry) =>
    (!hasTitle && field === 'source') || entries.some((other) => other[field] !== entry[field])
      ? entry[field]
      : '';

  const labels = entries.map((entry, n) => {
    const parts = [
      ifItDiffers('origin', entry),
      ifItDiffers('source', entry),
      metrics[n]?.stem.slice(start.length),
      pairs[n]?.filter((pair) => !shared.has(pair)).join(' '),
    ];
    return parts.filter(Boolean).join(' · ') || entry.metric;
  });
  const common = metrics[0]?.labels.filter(([key, value]) => shared.has(`${key}=${value}`)) ?? [];
  const inBraces = common.map(([key, value]) => `${key}=${JSON.stringify(value)}`).join(',');
  return { title: start.replace(/[./]$/, '') + (inBraces && `{${inBraces}}`), labels };
}
