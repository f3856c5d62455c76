import { AWKWARD } from '../../support/points';

export const SLOTS = 3000;

const slots = (length, make) => Array.from({ length }, (_, n) => make(n));
/** Negative too, and never the same in two neighbours. */
const wave = (n) => ((n * 37) % 101) - 60;

/**
 * What the suite writes. A slot is `[time, value]`, and lasts until the next. Its value is null if nothing
 * is written for it, and NaN if that is written, which a store that has no NaN leaves out.
 */
export function datasetsFor({ first, step, stamp, names = AWKWARD }) {
  const regular = (valueOf) => slots(SLOTS, (n) => [first + n * step, valueOf(n)]);
  const within = (from, to, valueOf) => regular((n) => (n >= from && n < to ? valueOf(n) : null));
  const jittered = (valueOf) => slots(SLOTS, (n) => [first + n * step + (((n * 7) % 5) - 2), valueOf(n)]);
  const slowing = (valueOf) => regular(valueOf).filter((_, n) => n < SLOTS / 2 || n % 6 === 0);
  const isInHole = (n) => n === 500 || (n >= 1000 && n < 1030) || (n >= 1200 && n < 1900);

  const ofHost = {
    wave: regular(wave),
    spike: regular((n) => (n === 1234 ? 1000 : n === 2345 ? -1000 : 1)),
    negative: regular((n) => (n % 2 ? -1 : -100)),
    holes: regular((n) => (isInHole(n) ? null : wave(n))),
    nans: regular((n) => (n % 4 === 3 ? NaN : wave(n))),
    hundred: regular(() => 100),
    thousand: regular(() => 1000),
    split_a: within(0, 1500, wave),
    split_b: within(1500, SLOTS, wave),
    overlap_a: regular((n) => (n >= 2000 || isInHole(n) ? null : wave(n))),
    overlap_b: within(100, SLOTS, () => 7),
    ...(stamp === 'sample' && {
      jitter: jittered(wave),
      jittered_ten: jittered(() => 10),
      slowing: slowing(wave),
      slowing_one: slowing(() => 1),
    }),
  };
  return [
    ...Object.entries(ofHost).map(([metric, slots]) => ({ source: 'h', metric, slots })),
    ...names.map((source, n) => ({ source, metric: 'odd', slots: regular(() => n).slice(-20) })),
  ].map((dataset) => ({ ...dataset, points: dataset.slots.filter(([, value]) => value !== null) }));
}
