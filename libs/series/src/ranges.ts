import { Recent } from '@metricat/base';
import { DateTime } from 'luxon';

const DAY = 86_400_000;
/** In milliseconds. From days up, these are only the usual lengths. */
const LENGTHS = {
  milliseconds: 1,
  seconds: 1000,
  minutes: 60_000,
  hours: 3_600_000,
  days: DAY,
  weeks: 7 * DAY,
  months: 30.436875 * DAY,
  years: 365.2425 * DAY,
};
const ALIGNED_TO = {
  milliseconds: 'second',
  seconds: 'day',
  minutes: 'day',
  hours: 'day',
  days: 'day',
  weeks: 'week',
  months: 'month',
  years: 'year',
} as const;
/** Of a millisecond: more than the error of a time in seconds, and less than any store's resolution. */
const ROUNDING = 0.001;
/** In seconds. Days begin, and clocks change, at multiples of this. */
const QUARTER_HOUR = 900;
const MOST_REMEMBERED = 1024;

export interface Duration {
  value: number;
  unit: keyof typeof LENGTHS;
}

const usualLength = ({ value, unit }: Duration): number => value * LENGTHS[unit];
const followsCalendar = ({ unit }: Duration): boolean => LENGTHS[unit] >= DAY;

export const usualSeconds = (duration: Duration): number => usualLength(duration) / 1000;
const millisecondAt = (time: number): number => Math.floor(time * 1000 + ROUNDING);

/** What a clock in the zone shows, on a calendar in which every day has 24 hours. */
const wallClockAt = (millisecond: number, zone: string): DateTime =>
  DateTime.fromMillis(millisecond, { zone }).setZone('utc', { keepLocalTime: true });

/** Of a time that the clock shows twice, the first. One that it skips is taken as if it had not changed yet. */
function millisecondOf(wallClock: DateTime, zone: string): number {
  const candidates = wallClock.setZone(zone, { keepLocalTime: true }).getPossibleOffsets();
  return Math.min(...candidates.map((time) => time.toMillis()));
}

/** Gives the seconds in a duration that begins at a time. It is quick for times in order. */
export function secondsIn(duration: Duration, zone: string): (time: number) => number {
  if (!followsCalendar(duration)) return () => usualSeconds(duration);
  let [known, seconds] = [NaN, NaN];
  return (time) => {
    const from = Math.floor(time / QUARTER_HOUR) * QUARTER_HOUR * 1000;
    if (from === known) return seconds;
    const later = wallClockAt(from, zone).plus({ [duration.unit]: duration.value });
    [known, seconds] = [from, (millisecondOf(later, zone) - from) / 1000];
    return seconds;
  };
}

export interface Origin {
  /** In milliseconds. Range 0 starts here. */
  anchor: number;
  /** Moves the anchor back to the start of its day, or of its week, month or year if that is the unit. */
  isAligned: boolean;
  /** An IANA name. */
  zone: string;
}

/** All of time, cut into numbered ranges of one duration. Each includes its start, but not its end. None is listed. */
export class Ranges {
  private readonly anchor: number;
  private readonly wallClock: DateTime;
  private readonly zone: string;
  /** Asking a time zone is slow. */
  private readonly remembered = new Recent<number, number>(MOST_REMEMBERED);

  constructor(
    private readonly duration: Duration,
    { anchor, isAligned, zone }: Origin,
  ) {
    const wallClock = wallClockAt(anchor, zone);
    this.wallClock = isAligned ? wallClock.startOf(ALIGNED_TO[duration.unit]) : wallClock;
    this.anchor = isAligned ? millisecondOf(this.wallClock, zone) : anchor;
    this.zone = zone;
  }

  startOf(range: number): number {
    return this.firstMillisecondOf(range) / 1000;
  }

  /** The number of the range that has this time. */
  at(time: number): number {
    const millisecond = millisecondAt(time);
    let range = Math.floor((millisecond - this.anchor) / usualLength(this.duration));
    while (this.firstMillisecondOf(range) > millisecond) range--;
    while (this.firstMillisecondOf(range + 1) <= millisecond) range++;
    return range;
  }

  /** The last edge of a range at or before the time. */
  floor(time: number): number {
    return this.startOf(this.at(time));
  }

  /** The first edge of a range at or after the time. */
  ceil(time: number): number {
    const range = this.at(time);
    return this.startOf(this.startOf(range) >= time ? range : range + 1);
  }

  private firstMillisecondOf(range: number): number {
    const { duration, remembered } = this;
    if (range === 0 || !followsCalendar(duration)) return this.anchor + range * usualLength(duration);
    return remembered.get(range, () =>
      millisecondOf(this.wallClock.plus({ [duration.unit]: range * duration.value }), this.zone),
    );
  }
}
