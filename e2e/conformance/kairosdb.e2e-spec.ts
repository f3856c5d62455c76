import { fetchOk } from '../backends/support/servers';
import { startKairosdb } from '../support/kairosdb';
import { describeConformance } from './suite/suite';

describeConformance('a stand-in for KairosDB', {
  stamp: 'sample',
  metricFor: (metric, how) => `${metric}/${how === 'average' ? 'avg' : how}`,
  async start(datasets) {
    const { url } = await startKairosdb(
      datasets.map(({ source, metric, points }) => ({
        name: metric,
        tags: { host: source },
        points: points.flatMap(([time, value]) => (Number.isNaN(value) ? [] : [[time * 1000, value]])),
      })),
    );
    const aggregators = ['avg', 'first', 'last', 'max', 'min', 'sum'];
    return {
      provider: { connector: 'kairosdb', settings: { url, aggregators } },
      async ownPoints({ metric }, [start, end]) {
        const query = JSON.stringify({
          start_absolute: start * 1000,
          end_absolute: end * 1000,
          metrics: [{ name: metric }],
        });
        const reply = await fetchOk(`${url}/api/v1/datapoints/query?${new URLSearchParams({ query })}`);
        return (await reply.json()).queries[0].results[0].values.map(([time, value]) => [time / 1000, value]);
      },
    };
  },
});
