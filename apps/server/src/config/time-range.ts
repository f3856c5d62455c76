const RANGE =
  /^([+-])?\s*(?:(\d{1,6})y\s*)?(?:(\d{1,6})mo\s*)?(?:(\d{1,9})d\s*)?(?:(\d{1,9})h\s*)?(?:(\d{1,9})m\s*)?(?:(\d{1,12})s\s*)?$/;

export const isTimeRange = (text: string): boolean => RANGE.test(text) && /[1-9]/.test(text);

/** Moves a time, in seconds, by a range such as `-1d 12h`. Years and months follow the calendar, in UTC. */
export function shift(time: number, range: string): number {
  const [, sign, ...parts] = RANGE.exec(range) ?? [];
  const part = (position: number) => (sign === '-' ? -1 : 1) * Number(parts[position] ?? 0);
  const date = new Date(time * 1000);
  date.setUTCFullYear(date.getUTCFullYear() + part(0), date.getUTCMonth() + part(1));
  return date.getTime() / 1000 + ((part(2) * 24 + part(3)) * 60 + part(4)) * 60 + part(5);
}

/** `Date.parse` alone would take 30 February, and a time without a zone. */
export function isTime(text: string): boolean {
  const day = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/i.exec(text)?.[1];
  return (
    day !== undefined && Number.isFinite(Date.parse(text)) && new Date(day).toISOString().startsWith(day)
  );
}
