const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

const relative = new Intl.RelativeTimeFormat('en', { numeric: 'auto' });

export function Time({ value, otherwise = '' }: { value: string | null; otherwise?: string }) {
  if (value === null) return <span class="muted">{otherwise}</span>;
  const seconds = (Date.parse(value) - Date.now()) / 1000;
  const [unit, size] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? UNITS[3];
  return (
    <time dateTime={value} title={new Date(value).toLocaleString()}>
      {relative.format(Math.trunc(seconds / size), unit)}
    </time>
  );
}
