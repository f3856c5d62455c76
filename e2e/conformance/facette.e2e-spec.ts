import { writeRrdFiles } from './suite/rrd-store';
import { describeConformance } from './suite/suite';
import { behindMetricat } from './suite/upstream-store';

describeConformance(
  'another metricat, over RRD files',
  behindMetricat({ stamp: 'end', start: writeRrdFiles }),
);
