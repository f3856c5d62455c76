import { groupBy } from '@metricat/base';
import { raw, startStandIn } from '../../support/stand-in';

/**
 * A proxy in front of a real server. `change(form, path)` may edit a request, or give an answer of its own.
 * `queries` are the forms that have come for points.
 */
export async function startFront({ url }, change = () => undefined, changeReply = (text) => text) {
  const queries = [];
  const front = await startStandIn(async ({ method, path, query, body }) => {
    const form = method === 'POST' ? new URLSearchParams(body) : query;
    if (form.has('query')) queries.push(Object.fromEntries(form));
    const own = change(form, path);
    if (own) return own;
    const reply = await fetch(`${url}${path}?${form}`);
    return raw(reply.status, changeReply(await reply.text()));
  });
  return Object.assign(front, { queries });
}

export function stepOf(form) {
  const [, seconds, milliseconds] = /^(\d+)s(\d+)ms$/.exec(form.get('step'));
  return seconds * 1000 + Number(milliseconds);
}

/** What the query front ends of Thanos and Mimir do to a range query. */
export function alignToStep(form) {
  if (!form.has('step')) return;
  const step = stepOf(form);
  for (const key of ['start', 'end'])
    form.set(key, (Math.floor(Math.round(form.get(key) * 1000) / step) * step) / 1000);
}

const AGGREGATES = {
  avg: (values) => AGGREGATES.sum(values) / values.length,
  max: (values) => Math.max(...values),
  min: (values) => Math.min(...values),
  sum: (values) => values.reduce((a, b) => a + b),
};

/** Each point has the last millisecond of its window, or the time of the last sample if that is earlier. */
function downsample(points, resolution, aggregate) {
  return Array.from(
    groupBy(points, ([time]) => Math.floor(time / resolution)),
    ([n, window]) => [
      Math.min((n + 1) * resolution - 0.001, points.at(-1)[0]),
      AGGREGATES[aggregate](window.map(([, value]) => value)),
    ],
  );
}

/**
 * What Thanos reads for each resolution and aggregate, as series for a Prometheus behind `startThanos`.
 * `blocks` has the `[from, to]` that is left of each resolution: 0, 300 and 3600.
 */
export function thanosViews({ labels, points }, blocks) {
  const isIn = (resolution, [time]) => time >= blocks[resolution][0] && time < blocks[resolution][1];
  function view(resolution, aggregate) {
    const own = points.filter((point) => isIn(resolution, point));
    if (resolution === 0) return own;
    const finer = view(resolution === 300 ? 0 : 300, aggregate).filter((point) => !isIn(resolution, point));
    return [...downsample(own, resolution, aggregate), ...finer].sort(([a], [b]) => a - b);
  }
  return [0, 300, 3600].flatMap((resolution) =>
    Object.keys(AGGREGATES).map((aggregate) => ({
      labels: { ...labels, view: `${resolution} ${aggregate}` },
      points: view(resolution, aggregate),
    })),
  );
}

/** A query front end that aligns steps, and behind it a querier with automatic downsampling. */
export const startThanos = (prometheus) =>
  startFront(
    prometheus,
    (form) => {
      if (!form.has('query')) return undefined;
      const asked = Number(form.get('max_source_resolution'));
      if (asked < 0) return raw(400, "negative 'max_source_resolution' is not accepted");
      const coarsest = asked || (form.has('step') ? stepOf(form) / 5000 : 0);
      const resolution = [3600, 300, 0].find((candidate) => candidate <= coarsest);
      const [, aggregate = 'avg'] = /^(max|min|sum)_/.exec(form.get('query')) ?? [];
      form.set('query', form.get('query').replace('{', `{view="${resolution} ${aggregate}",`));
      return alignToStep(form);
    },
    (text) => text.replaceAll(/,"view":"[^"]*"/g, ''),
  );
