import { axisMarks, type Unit } from '@metricat/replies';
import uPlot from 'uplot';
import type { Period } from './period';
import type { Trace } from './traces';

const MINUTE = 60;
const DAY = 86_400;
const [RIGHT, LEFT] = [1, 3];
const PIXELS_PER_MARK = 40;

/** For each length of step: a mark's format, and then that of the first mark in a year, a month and a day. */
const TIME_MARKS = [
  [365 * DAY, '{YYYY}', null, null, null, null, null, null, 1],
  [28 * DAY, '{MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [DAY, '{MMM} {D}', '\n{YYYY}', null, null, null, null, null, 1],
  [MINUTE, '{HH}:{mm}', '\n{MMM} {D}', null, '\n{MMM} {D}', null, null, null, 1],
  [0, '{HH}:{mm}:{ss}', '\n{MMM} {D}', null, '\n{MMM} {D}', null, null, null, 1],
];

/** Marks that are less than a minute apart show seconds, and need more room. */
const timeMarkWidth = (secondsPerPixel: number): number => (secondsPerPixel * 50 <= MINUTE / 2 ? 68 : 50);

/** uPlot.join's mode in which a gap reaches to the series' own next point, past the timestamps of others. */
const WIDEN_GAPS = 2;

export const plotData = (traces: Trace[]): uPlot.AlignedData =>
  uPlot.join(
    traces.map(({ points, unit }) => [
      points.map(([time]) => time),
      points.map(([, value]) => (value === null ? null : value * unit.factor)),
    ]),
    traces.map(() => [WIDEN_GAPS, WIDEN_GAPS]),
  );

/** From zero, unless the values are so far from it that they would look flat. */
function valueRange(least: number | null, most: number | null): [number, number] {
  if (least === null || most === null || (least === 0 && most === 0)) return [0, 1];
  const spread = most - least;
  const size = Math.max(Math.abs(least), Math.abs(most));
  if (spread > size * 1e-12 && spread < size / 3) return [least - spread / 8, most + spread / 8];
  return [Math.min(least, 0) * 1.08, Math.max(most, 0) * 1.08];
}

/** No line is drawn to a value that has a gap on both sides. */
function lonePoints({ data }: uPlot, series: number): number[] | null {
  const values = data[series] ?? [];
  const own = Array.from(values.keys()).filter((index) => values[index] !== undefined);
  const hasValue = (position: number) => typeof values[own[position] ?? -1] === 'number';
  const lone = own.filter((_, n) => hasValue(n) && !hasValue(n - 1) && !hasValue(n + 1));
  return lone.length > 0 ? lone : null;
}

function valueAxis(unit: Unit, font: string, isFirst: boolean): uPlot.Axis {
  let marks: [number, string][] = [];
  return {
    scale: `y ${unit.base}`,
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- uPlot's enum exists only in its types.
    side: isFirst ? LEFT : RIGHT,
    space: 1,
    splits({ height }, _, low, high) {
      marks = axisMarks(low, high, unit, Math.max(Math.floor(height / PIXELS_PER_MARK), 5));
      return marks.map(([at]) => at);
    },
    values: () => marks.map(([, text]) => text),
    size({ ctx }) {
      ctx.font = font;
      return Math.ceil(Math.max(...marks.map(([, text]) => ctx.measureText(text).width), 20)) + 12;
    },
  };
}

interface Look {
  traces: Trace[];
  period: Period;
  isSmall: boolean;
  style: CSSStyleDeclaration;
}

export function plotOptions({
  traces,
  period,
  isSmall,
  style,
}: Look): Omit<uPlot.Options, 'width' | 'height'> {
  const color = (name: string) => style.getPropertyValue(name);
  const font = `${isSmall ? 11 : 12}px ${style.fontFamily}`;
  const axis = { stroke: color('--muted'), font, gap: 4, ticks: { show: false } };
  const grid = { stroke: color('--line'), width: 1 };
  const units = [...new Map(traces.map(({ unit }) => [unit.base, unit])).values()];
  const range: uPlot.Scale.Range = (_, least, most) => valueRange(least, most);
  return {
    legend: { show: false },
    padding: [8, units.length > 1 ? 0 : 14, 0, 0],
    scales: {
      x: { range: [period.start, period.end] },
      ...Object.fromEntries(units.map(({ base }) => [`y ${base}`, { range }])),
    },
    axes: [
      {
        ...axis,
        grid,
        size: isSmall ? 22 : 36,
        space: (_, __, start, end, width) => timeMarkWidth((end - start) / width),
        values: isSmall ? TIME_MARKS.map(([step = 0, format = '']) => [step, format]) : TIME_MARKS,
      },
      ...units.map((unit, n) => ({
        ...axis,
        ...valueAxis(unit, font, n === 0),
        grid: { ...grid, show: n === 0 },
        ...(!isSmall && unit.caption && { label: unit.caption, labelFont: font, labelSize: 18 }),
      })),
    ],
    series: [
      {},
      ...traces.map(({ unit, color: name }) => ({
        scale: `y ${unit.base}`,
        stroke: color(name),
        width: traces.length > 12 ? 1 : 1.5,
        points: { show: false, filter: lonePoints, size: 6, width: 0, fill: color(name) },
      })),
    ],
  };
}
