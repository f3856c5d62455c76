import { ownSamples, startPrometheus, startVictoriaMetrics } from '../backends/support/collectors';
import { describeConformance } from './suite/suite';

const storeOf = (start) => ({
  stamp: 'sample',
  async start(datasets) {
    const { url } = await start(
      datasets.map(({ source, metric, points }) => ({
        labels: { __name__: metric, instance: source },
        points,
      })),
    );
    return {
      provider: { connector: 'prometheus', settings: { url, lookback: '7d' } },
      ownPoints: ({ metric }, period) => ownSamples(url, metric, period),
    };
  },
});

describeConformance('Prometheus', storeOf(startPrometheus));
describeConformance('VictoriaMetrics', storeOf(startVictoriaMetrics));
