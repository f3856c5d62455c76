import { inOrder } from './order';
import { progression } from './progression';
import type { Points, Series } from './series';

function shifted(times: Float64Array, seconds: number): Float64Array {
  const moved = new Float64Array(times.length);
  for (let i = 0; i < times.length; i++) moved[i] = times[i]! + seconds;
  return moved;
}

/** For a store with a fixed step. Graphite stamps a row with the start of its step, RRD and Netdata with the end. */
export function fromRows(unordered: Points, step: number, stampedAt: 'start' | 'end'): Series {
  const points = inOrder(unordered);
  const { times } = points;
  const [starts, ends] =
    stampedAt === 'start' ? [times, shifted(times, step)] : [shifted(times, -step), times];
  return { ...points, starts, ends, isSampled: false };
}

/** The step of rows in order, of which some may be left out. It takes two to tell. */
export function stepOfRows({ times }: Points): number | undefined {
  let step = Infinity;
  for (let i = 1; i < times.length; i++) {
    const distance = times[i]! - times[i - 1]!;
    if (distance > 0 && distance < step) step = distance;
  }
  return step < Infinity ? step : undefined;
}

/** For rows with no step left out. */
export function fromSteps(
  values: Float64Array,
  firstStart: number,
  step: number,
  stampedAt: 'start' | 'end',
): Series {
  const edges = progression(firstStart, step, values.length + 1);
  const [starts, ends] = [edges.subarray(0, -1), edges.subarray(1)];
  return { times: stampedAt === 'start' ? starts : ends, values, starts, ends, isSampled: false };
}
