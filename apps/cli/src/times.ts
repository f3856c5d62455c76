import { canonicalZone } from '@metricat/base';
import { InvalidArgumentError, Option } from 'commander';
import { EXIT, Failure } from './failure';

const SECONDS: Record<string, number> = { s: 1, m: 60, min: 60, h: 3600, d: 86_400, w: 604_800 };
const AGO = /^(?:now-|-)?((?:\d+(?:min|[smhdw]))+)$/;
const DATE = /^\d{4}-\d\d-\d\d/;

function parseZone(text: string): string {
  const zone = canonicalZone(text);
  if (!zone) throw new InvalidArgumentError('It must be a time zone such as Europe/Paris or UTC.');
  return zone;
}

export const zoneOption = (): Option =>
  new Option('--tz <zone>', "the time zone; by default, this machine's").argParser(parseZone);

export interface Clock {
  /** In seconds. */
  now: number;
  zone: string;
}

export const clockIn = (zone?: string): Clock => ({
  now: Math.floor(Date.now() / 1000),
  zone: zone ?? canonicalZone(new Intl.DateTimeFormat().resolvedOptions().timeZone || 'UTC') ?? 'UTC',
});

/** Epoch seconds for `now`, `-5m` or an ISO 8601 time. Any other form is left for the server to read. */
export async function timeFor(flag: string, text: string, { now, zone }: Clock): Promise<string> {
  if (text.trim() === '') throw new Failure(`${flag} is empty`, EXIT.invalid);
  if (text === 'now') return String(now);
  const span = AGO.exec(text)?.[1];
  if (span) {
    const parts = Array.from(span.matchAll(/(\d+)(\D+)/g));
    const ago = parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (SECONDS[unit] ?? 0), 0);
    return String(Math.max(now - ago, 0));
  }
  if (!DATE.test(text)) return text;
  const { DateTime } = await import('luxon');
  const time = DateTime.fromISO(text.replace(' ', 'T'), { zone });
  if (time.isValid) return String(Math.max(Math.floor(time.toSeconds()), 0));
  throw new Failure(`${flag} "${text}" is not a time such as 2026-01-31T12:00`, EXIT.invalid);
}

/** Such as "2026-01-31 12:00:00", which is how Swedish writes it. */
export const formatTime = (seconds: number, timeZone: string): string =>
  new Date(seconds * 1000).toLocaleString('sv', { timeZone });
