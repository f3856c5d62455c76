import { startRrdcached } from '../backends/support/servers';
import { writeRrdFiles } from './suite/rrd-store';
import { describeConformance } from './suite/suite';

describeConformance('RRD files', { stamp: 'end', start: writeRrdFiles });

describeConformance('RRD files behind rrdcached', {
  stamp: 'end',
  async start(datasets) {
    const files = writeRrdFiles(datasets);
    const { settings } = files.provider;
    Object.assign(settings, { daemon: (await startRrdcached(settings.path)).tcp, through_daemon: true });
    return files;
  },
});
