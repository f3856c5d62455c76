import { join } from 'node:path';
import { createRrd, run } from '../../backends/support/servers';
import { temporaryFolder } from '../../support/processes';
import { rule } from '../../support/service';

/** With a coarse archive too, which must not spoil the answers. */
export function writeRrdFiles(datasets) {
  const path = temporaryFolder();
  const fileOf = ({ source, metric }) => join(path, source, `${metric}.rrd`);
  for (const dataset of datasets) {
    const { slots } = dataset;
    const archives = 'RRA:AVERAGE:0.5:1:4000 RRA:AVERAGE:0.5:60:200';
    createRrd(fileOf(dataset), `--start ${slots[0][0] - 60} --step 60 DS:v:GAUGE:60:U:U ${archives}`);
    const updates = slots.map(([time, value]) => `${time}:${Number.isFinite(value) ? value : 'U'}`);
    run('rrdtool', ['update', fileOf(dataset), ...updates]);
  }
  return {
    provider: {
      connector: 'rrd',
      settings: { path, pattern: '(?P<source>[^/]+)/(?P<metric>.+)\\.rrd$' },
      filters: [rule('rewrite', 'metric', '/v/average$')],
    },
    ownPoints: (dataset, [start, end]) =>
      Array.from(
        run('rrdtool', ['fetch', fileOf(dataset), 'AVERAGE', '-s', start, '-e', end]).matchAll(
          /^(\d+): (\S+)$/gm,
        ),
        ([, time, value]) => [Number(time), Number(value)],
      ),
  };
}
