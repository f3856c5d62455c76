import { range } from './workload';

export function quantile(values: number[], share: number): number {
  return (
    values.toSorted((a, b) => a - b)[Math.min(Math.floor(values.length * share), values.length - 1)] ?? NaN
  );
}

export const median = (values: number[]): number => quantile(values, 0.5);

export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export async function medianOf(rounds: number, measure: (round: number) => Promise<number>): Promise<number> {
  const values: number[] = [];
  for (const round of range(rounds)) values.push(await measure(round));
  return median(values);
}

/** What a figure is compared with, measured in the same run. */
export interface Yardstick {
  name: string;
  ms: number;
}

export const round = (value: number): string =>
  value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 1 ? 3 : 2);

function row(
  label: string,
  figure: string,
  comparison = '',
  target?: { text: string; isMet: boolean },
): void {
  if (target?.isMet === false) process.exitCode = 1;
  const verdict = target ? `${target.isMet ? 'within' : 'MISSED'} ${target.text}` : '';
  console.log(`  ${label.padEnd(44)}${figure.padStart(12)}   ${comparison.padEnd(48)}${verdict}`.trimEnd());
}

function ratioRow(
  label: string,
  unit: string,
  value: number,
  other: { name: string; value: number },
  limit?: number,
): void {
  const ratio = value / other.value;
  row(
    label,
    `${round(value)} ${unit}`,
    `${round(ratio)} x ${other.name} (${round(other.value)} ${unit})`,
    limit === undefined ? undefined : { text: `${Number(limit.toFixed(3))} x`, isMet: ratio <= limit },
  );
}

export const report = {
  heading: (title: string) => console.log(`\n${title}`),
  note: row,

  time: (label: string, ms: number, yardstick: Yardstick, limit?: number) =>
    ratioRow(label, 'ms', ms, { name: yardstick.name, value: yardstick.ms }, limit),

  memoryBeside: (
    label: string,
    megabytes: number,
    other: { name: string; megabytes: number },
    limit: number,
  ) => ratioRow(label, 'MB', megabytes, { name: other.name, value: other.megabytes }, limit),

  count: (label: string, count: number, limit: number) =>
    row(label, String(count), '', { text: String(limit), isMet: count <= limit }),

  memory(label: string, megabytes: number, limit?: number): void {
    row(
      label,
      `${round(megabytes)} MB`,
      '',
      limit === undefined ? undefined : { text: `${limit} MB`, isMet: megabytes <= limit },
    );
  },
};
