import { escaped, startInfluxdb } from '../../backends/support/servers';
import { rule } from '../../support/service';

/** Writes each dataset as the series that `keyOf` names. */
const influxdbStore = (keyOf, whereOf, settings) => ({
  stamp: 'sample',
  async start(datasets) {
    const influxdb = await startInfluxdb();
    await influxdb.write(
      datasets.flatMap((dataset) =>
        dataset.points.flatMap(([time, value]) =>
          Number.isNaN(value) ? [] : `${keyOf(dataset)} v=${value} ${time}`,
        ),
      ),
    );
    return {
      provider: {
        connector: 'influxdb',
        settings: { url: influxdb.url, database: 'metrics', ...settings },
        filters: [rule('rewrite', 'metric', '\\.v$')],
      },
      async ownPoints(dataset, [start, end]) {
        const statement = `SELECT v FROM ${whereOf(dataset)} time >= ${start}s AND time <= ${end}s`;
        return (await influxdb.query(statement)).results[0].series[0].values;
      },
    };
  },
});

export const BY_TAGS = influxdbStore(
  ({ source, metric }) => `m,host=${escaped(source, ', =')},kind=${metric}`,
  ({ metric }) => `m WHERE kind = '${metric}' AND`,
  { mapping: { source: ['column:host'], metric: ['column:kind'] } },
);

export const BY_PATTERN = influxdbStore(
  ({ source, metric }) => escaped(`${source}.${metric}`, ', '),
  ({ source, metric }) => `"${source}.${metric}" WHERE`,
  { pattern: '^(?P<source>[^.]+)\\.(?P<metric>.+)$' },
);
