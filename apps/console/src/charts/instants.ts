import { isoTime } from '@metricat/replies';
import type { Period } from './period';

const zoneName = new Intl.DateTimeFormat('en', { timeZoneName: 'short' });

const zoneAt = (seconds: number): string =>
  zoneName.formatToParts(seconds * 1000).find(({ type }) => type === 'timeZoneName')?.value ?? '';

/** In the browser's time zone, as a datetime-local input has it. */
export const localTime = (seconds: number): string =>
  isoTime(seconds - new Date(seconds * 1000).getTimezoneOffset() * 60).slice(0, 19);

/** Such as "2026-01-31 12:00:15 GMT+1". */
export const formatInstant = (seconds: number): string =>
  `${localTime(seconds).replace('T', ' ')} ${zoneAt(seconds)}`;

export function formatPeriod({ start, end }: Period): string {
  const [from, to] = [formatInstant(start), formatInstant(end)];
  const day = from.slice(0, 11);
  const first = zoneAt(start) === zoneAt(end) ? from.slice(0, 19) : from;
  return `${first} to ${to.startsWith(day) ? to.slice(day.length) : to}`;
}
