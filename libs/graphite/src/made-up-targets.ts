import type { Context } from './language/context';
import type { TimeSeries } from './time-series';

/** Roughly the memory of one evaluation, in values. Nested ones multiply, even if they find no series. */
const COST_OF_A_TARGET = 1024;

/** The series of each target, all read together. */
export function evaluateAll(targets: string[], context: Context): Promise<TimeSeries[][]> {
  context.reserve(targets.reduce((sum, { length }) => sum + COST_OF_A_TARGET + length, 0));
  return Promise.all(targets.map((target) => context.evaluate(target)));
}
