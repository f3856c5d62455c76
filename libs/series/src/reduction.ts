import { inSlices, type Task } from '@metricat/base';

export const CONSOLIDATIONS = ['average', 'first', 'last', 'max', 'min', 'sum'] as const;

export type Consolidation = (typeof CONSOLIDATIONS)[number];

const VALUES_PER_SLICE = 65_536;

/** Makes one value of many, as they come. Gaps are left out, and only gaps make a gap. */
export class Reduction {
  /** Of the values so far. */
  weight = 0;
  private state = NaN;

  constructor(private readonly how: Consolidation) {}

  add(value: number, weight = 1): void {
    if (Number.isNaN(value) || weight === 0) return;
    if (this.weight === 0) this.state = this.how === 'average' ? value * weight : value;
    else if (this.how === 'average') this.state += value * weight;
    else if (this.how === 'sum') this.state += value;
    else if (this.how === 'max') this.state = Math.max(this.state, value);
    else if (this.how === 'min') this.state = Math.min(this.state, value);
    else if (this.how === 'last') this.state = value;
    this.weight += weight;
  }

  /** Gives the result, and starts again. */
  take(): number {
    const result = this.weight === 0 ? NaN : this.how === 'average' ? this.state / this.weight : this.state;
    this.weight = 0;
    return result;
  }
}

export function reduce(values: Float64Array, how: Consolidation): number {
  const reduction = new Reduction(how);
  for (let i = 0; i < values.length; i++) reduction.add(values[i]!);
  return reduction.take();
}

/** Position by position, of columns of one length. */
export function* combine(columns: Float64Array[], how: Consolidation): Task<Float64Array> {
  const [first = new Float64Array(0)] = columns;
  if (columns.length <= 1) return first;
  const reduction = new Reduction(how);
  const combined = new Float64Array(first.length);
  const work = (from: number, to: number) => {
    for (let position = from; position < to; position++) {
      for (const column of columns) reduction.add(column[position]!);
      combined[position] = reduction.take();
    }
  };
  yield* inSlices(first.length, work, Math.ceil(VALUES_PER_SLICE / columns.length));
  return combined;
}
