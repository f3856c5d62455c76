import { raw, startStandIn } from './stand-in';

const refuse = (message) => raw(400, JSON.stringify({ errors: [message] }));

function problemOf(query) {
  if (!Number.isInteger(query.start_absolute))
    return 'query.metric[0].start_time relative or absolute time must be set';
  if (query.end_absolute < query.start_absolute)
    return 'query.metric[0].end_time must be greater than the start time';
  if (!Array.isArray(query.metrics)) return 'query.metric[] must have a size of at least 1';
  return query.metrics.every(({ name }) => typeof name === 'string' && name)
    ? undefined
    : 'query.metric[0].name may not be empty';
}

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
  const matching = (query, { name }) =>
    allSeries
      .filter((series) => series.name === name)
      .map(({ tags, points = [[Date.now(), 1]] }) => ({
        tags,
        points: points.filter(([time]) => time >= query.start_absolute),
      }))
      .filter(({ points }) => points.length > 0);

  const routes = {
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
