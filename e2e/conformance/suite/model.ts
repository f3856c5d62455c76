// What a reading should be, worked out in the plainest way from slots whose length is known.

export const FUNCTIONS = {
  average: (values) => FUNCTIONS.sum(values) / values.length,
  first: (values) => values[0],
  last: (values) => values.at(-1),
  max: (values) => Math.max(...values),
  min: (values) => Math.min(...values),
  sum: (values) => values.reduce((a, b) => a + b, 0),
};

export const numberOf = (how) => Object.keys(FUNCTIONS).indexOf(how) + 1;

export const valuesOf = (points) => points.map(([, value]) => value).filter(Number.isFinite);

function spansOf(slots, { stamp, step }) {
  return slots.map(([time, written], n) => {
    const value = Number.isFinite(written) ? written : null;
    if (stamp === 'end') return { time, value, from: time - step, to: time };
    return { time, value, from: time, to: slots[n + 1]?.[0] ?? time + time - slots[n - 1][0] };
  });
}

function isWithin({ time, from, to }, { stamp }, [start, end]) {
  if (stamp === 'sample') return time >= start && time <= end;
  return to > start && (stamp === 'start' ? from <= end : from < end);
}

export const storedPoints = (slots, store, period) =>
  spansOf(slots, store)
    .filter((span) => isWithin(span, store, period))
    .map(({ time, value }) => [Math.min(Math.max(time, period[0]), period[1]), value]);

export function consolidatedPoints(slots, store, period, sample, how) {
  const [start, end] = period;
  const step = Math.ceil((end - start) / sample);
  const count = Math.min(Math.floor((end - start) / step) + 1, sample);
  const spans = spansOf(slots, store);
  const steps = Array.from({ length: count }, () => []);
  for (const span of spans.filter((span) => span.value !== null && isWithin(span, store, period))) {
    const middle = (Math.max(span.from, start) + Math.min(span.to, end)) / 2;
    const moment = store.stamp === 'sample' || span.from === end ? span.time : middle - 0.001;
    steps[Math.min(Math.floor((moment - start) / step), count - 1)].push(span.value);
  }
  return steps.map((values, n) => {
    const [from, to] = [start + n * step, n === count - 1 ? end : start + (n + 1) * step];
    if (values.length > 0 || how === 'sum') return [from, values.length > 0 ? FUNCTIONS[how](values) : null];
    const moment = store.stamp === 'sample' ? to : (from + to) / 2;
    const isAtEnd = (span) => from === to && store.stamp !== 'end' && span.from === moment;
    return [
      from,
      spans.findLast((span) => isAtEnd(span) || (span.from < moment && moment <= span.to))?.value ?? null,
    ];
  });
}

/** Stores differ in whether they give nulls before a series begins and after it ends. */
export function trimmed(points) {
  const hasValue = ([, value]) => value !== null;
  return points.slice(Math.max(points.findIndex(hasValue), 0), points.findLastIndex(hasValue) + 1);
}

/** To six decimals, on which any order of adding agrees. */
export const rounded = (points) =>
  points.map(([time, value]) => [time, value === null ? null : Math.round(value * 1e6) / 1e6 + 0]);
