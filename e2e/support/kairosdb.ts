import { raw, startStandIn } from './stand-in';

const refuse = (message) => raw(400, JSON.stringify({ errors: [message] }));

function problemOf(query) {
  if (!Number.isInteger(query.start_absolute))
    return 'query.metric[0].start_time relative or absolute time must be set';
  if (query.end_absolute < query.start_absolute)
    return 'query.metric[0].end_time must be greater than the start time';
  if (!Array.isArray(query.metrics)) return 'query.metric[] must have a size of at least 1';
  if (query.metrics.some(({ aggregators = [] }) => aggregators.some(isUnknownTo)))
    return 'query.metric[0].aggregators[0] has an unknown property';
  return query.metrics.every(({ name }) => typeof name === 'string' && name)
    ? undefined
    : 'query.metric[0].name may not be empty';
}

const REDUCERS = {
  avg: (values) => values.reduce((a, b) => a + b) / values.length,
  max: (values) => Math.max(...values),
};

/** A bucket is stamped with the time of its first point. */
function aggregate(points, { name, sampling, factor }, start) {
  if (name === 'scale') return points.map(([time, value]) => [time, value * factor]);
  const bucketOf = ([time]) => Math.floor((time - start) / (sampling.value * 1000));
  return [...new Set(points.map(bucketOf))].map((bucket) => {
    const within = points.filter((point) => bucketOf(point) === bucket);
    return [within[0][0], REDUCERS[name](within.map(([, value]) => value))];
  });
}

const isUnknownTo = ({ name, ...parameters }) =>
  Object.keys(parameters).some(
    (key) => !(name === 'scale' ? ['factor'] : ['sampling', 'align_sampling']).includes(key),
  );

function unionOfTags(series) {
  const tags = {};
  for (const [key, value] of series.flatMap((item) => Object.entries(item.tags)))
    tags[key] = [...new Set([...(tags[key] ?? []), value])];
  return tags;
}

/**
 * KairosDB is not in Debian, so this follows its 1.3 REST API, and refuses what that refuses.
 * Each series is `{ name, tags, points }`, with points as `[milliseconds, value]`.
 */
export function startKairosdb(allSeries) {
  const matching = (query, { name, tags = {} }) =>
    allSeries
      .filter(
        (series) =>
          series.name === name &&
          Object.entries(tags).every(([key, values]) => values.includes(series.tags[key])),
      )
      .map(({ tags, points = [[Date.now(), 1]] }) => ({
        tags,
        points: points.filter(([time]) => time >= query.start_absolute),
      }))
      .filter(({ points }) => points.length > 0);

  const routes = {
    '/api/v1/datapoints/query': (query, metric) => {
      const series = matching(query, metric);
      const values = aggregate(
        series.flatMap(({ points }) => points),
        metric.aggregators[0],
        query.start_absolute,
      );
      return { results: [{ name: metric.name, tags: unionOfTags(series), values }] };
    },
    '/api/v1/datapoints/query/tags': (query, metric) => ({
      results: [{ name: metric.name, tags: unionOfTags(matching(query, metric)), values: [] }],
    }),
  };

  return startStandIn(({ method, path, headers, body }) => {
    // Cassandra gives the names in no order.
    if (path === '/api/v1/metricnames')
      return { results: [...new Set(allSeries.map(({ name }) => name))].reverse() };
    if (!routes[path]) return raw(404);
    if (method !== 'POST') return raw(405);
    if (!headers['content-type']?.startsWith('application/json') || headers['content-encoding'])
      return raw(415);
    const query = JSON.parse(body);
    const problem = problemOf(query);
    return problem
      ? refuse(problem)
      : { queries: query.metrics.map((metric) => routes[path](query, metric)) };
  });
}
