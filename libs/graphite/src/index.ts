export { ArgumentError, ExpressionError } from './errors';
export { msgpack } from './formats/msgpack';
export { pickle } from './formats/pickle';
export type { Plain } from './formats/plain';
export { describeFunctions, type FunctionDescription } from './functions/describe';
export type { Event, Host, Request, Selection } from './language/context';
export { evaluateTargets } from './language/evaluate';
export { type Clock, isTimeZone, parseTime } from './language/times';
export { type TimeSeries, timeSeries } from './time-series';
