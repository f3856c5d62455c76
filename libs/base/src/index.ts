export { counted, formatCount } from './counts';
export { asError, errorCode, messageOf } from './errors';
export { type LabelledMetric, parseMetric } from './labels';
export { groupBy, inBatches } from './lists';
export { Recent } from './recent';
export { isRecord } from './records';
export { inSlices, Latest, runToEnd, Shared, type Task } from './task';
export { compareCodePoints, escapedForPattern } from './text';
export { canonicalZone } from './time-zones';
