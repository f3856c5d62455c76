import { BY_PATTERN, BY_TAGS } from './suite/influxdb-store';
import { describeConformance } from './suite/suite';
import { behindMetricat } from './suite/upstream-store';

describeConformance('InfluxDB, mapped by tags', BY_TAGS);

describeConformance('InfluxDB, mapped by a pattern', BY_PATTERN);

describeConformance('another metricat, over InfluxDB', behindMetricat(BY_TAGS));
