import { fetchOk, startGraphite } from '../backends/support/servers';
import { graphiteProvider } from '../support/service';
import { describeConformance } from './suite/suite';

describeConformance('graphite-web', {
  stamp: 'start',
  async start(datasets) {
    const graphite = await startGraphite();
    for (const { source, metric, points } of datasets)
      graphite.write(`${source}.${metric}`, points, ['60:10080']);
    return {
      provider: graphiteProvider(graphite),
      async ownPoints({ source, metric }, [from, until]) {
        const query = new URLSearchParams({ target: `${source}.${metric}`, from, until, format: 'json' });
        const [{ datapoints }] = await (await fetchOk(`${graphite.url}/render?${query}`)).json();
        return datapoints.map(([value, time]) => [time, value]);
      },
    };
  },
});
