/** What overflows becomes a gap. */
export const scaled = (values: Float64Array, factor: number): Float64Array =>
  factor === 1 ? values : values.map((value) => (Number.isFinite(value * factor) ? value * factor : NaN));

export const withGapsAs = (values: Float64Array, standIn: number): Float64Array =>
  Number.isNaN(standIn) ? values : values.map((value) => (Number.isNaN(value) ? standIn : value));
