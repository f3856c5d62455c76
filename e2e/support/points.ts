export const timeOf = (seconds) => new Date(seconds * 1000).toISOString().replace('.000', '');

export const seriesOf = (source, metric, more = {}) => ({ origin: 'p', source, metric, ...more });

/** The reply's series for these groups. */
export async function drawn(service, [start, end], groups, more = {}) {
  const body = { start_time: timeOf(start), end_time: timeOf(end), graph: { groups }, ...more };
  return (await service.api.post('/series/points').send(body).expect(200)).body.series;
}

/** The points, or else the error, of each `[source, metric]`. */
export async function pointsOf(
  service,
  period,
  entries,
  { sample = undefined, consolidate = undefined } = {},
) {
  const series = entries.map(([source, metric]) => seriesOf(source, metric));
  return (await drawn(service, period, [{ series, consolidate }], { sample })).map(
    ({ error, points }) => error ?? points,
  );
}

/** Text that means something to one query language or another. */
export const AWKWARD = [
  'a b',
  'a_b',
  'a"b',
  "a'b",
  'a,b',
  'a{b,c}',
  'a*',
  'a?b',
  'a[b]',
  'a(b)',
  'a|b',
  'a\\b',
  'a=b',
  'a&b+%41',
  'дé😀',
  "' OR '1'='1",
];
