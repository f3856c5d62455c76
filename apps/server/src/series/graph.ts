import type { Task } from '@metricat/base';
import {
  combine,
  commonStep,
  consolidate,
  type Consolidation,
  CONSOLIDATIONS,
  finiteOrNull,
  type Period,
  type Point,
  stepFor,
  summarize,
  tidy,
} from '@metricat/series';
import type { Reading } from './entry-reader';
import type { GraphGroupDto, GraphSeriesDto, PointsRequestDto } from './points-request.dto';
import type { PointsSeriesDto } from './points.dto';

const OPERATORS = [undefined, 'average', 'sum'] as const;

interface Member extends Reading {
  series: GraphSeriesDto;
}

/** One series of the reply, and those of the request that it is made from. */
interface Line {
  name: string;
  group: GraphGroupDto;
  operator: Consolidation | undefined;
  members: Member[];
  options: object;
}

export const consolidationOf = (group: GraphGroupDto): Consolidation =>
  CONSOLIDATIONS[(group.consolidate ?? 0) - 1] ?? 'average';

const nameOf = ({ name, metric }: GraphSeriesDto) => name || metric;

const scaled = (points: Point[], scale: number | null | undefined): Point[] =>
  scale ? points.map(([time, value]) => [time, value === null ? null : finiteOrNull(value * scale)]) : points;

function linesOf(group: GraphGroupDto, members: Member[]): Line[] {
  const operator = OPERATORS[group.operator ?? 0];
  const options = Object.assign({}, group.options);
  if (operator)
    return members.length > 0 ? [{ name: group.name || operator, group, operator, members, options }] : [];
  return members.map((member) => ({
    name: nameOf(member.series),
    group,
    operator,
    members: [member],
    options: Object.assign({}, options, member.series.options),
  }));
}

function pointsOf(
  { group, operator, members }: Line,
  period: Period,
  sharedStep: number | undefined,
): Point[] {
  const series = members.map(({ points }) => points);
  const onStep = (step: number) =>
    series.map((points) => consolidate(points, period, step, consolidationOf(group)));
  if (members.every(({ provider }) => provider === undefined)) return [];
  if (operator) return combine(onStep(sharedStep ?? commonStep(series, period)), operator);
  const [own = []] = series;
  const step = sharedStep ?? (own.length > period.sample ? stepFor(period) : undefined);
  return step === undefined ? own : onStep(step).flat();
}

function failuresOf({ operator, members }: Line): Pick<PointsSeriesDto, 'error' | 'warnings'> {
  const of = (some: Member[]) =>
    some.flatMap(({ series, failures }) =>
      failures.map((failure) => (operator ? `${nameOf(series)}: ${failure}` : failure)),
    );
  const warnings = of(members.filter(({ provider }) => provider !== undefined));
  const errors = of(members.filter(({ provider }) => provider === undefined));
  return { ...(warnings.length > 0 && { warnings }), ...(errors.length > 0 && { error: errors.join('; ') }) };
}

/** Turns what was read into the series of the reply. */
export function* drawGraph(
  { graph, normalize }: PointsRequestDto,
  period: Period,
  readings: Map<GraphSeriesDto, Reading>,
): Task<PointsSeriesDto[]> {
  const lines: Line[] = [];
  for (const group of graph.groups) {
    const members: Member[] = [];
    for (const series of group.series) {
      const reading = readings.get(series) ?? { points: [], failures: [] };
      const points = scaled(tidy(reading.points, period, consolidationOf(group)), series.options?.scale);
      members.push({ ...reading, series, points });
      yield;
    }
    lines.push(...linesOf(group, members));
  }

  const sharedStep = normalize
    ? commonStep(
        lines.flatMap(({ members }) => members.map(({ points }) => points)),
        period,
      )
    : undefined;
  const drawn: PointsSeriesDto[] = [];
  for (const line of lines) {
    const { scale, zero_nulls: zeroesGaps } = line.group.options ?? {};
    const points = scaled(pointsOf(line, period, sharedStep), scale).map(([time, value]): Point => [
      time,
      zeroesGaps ? (value ?? 0) : value,
    ]);
    drawn.push({
      name: line.name,
      points,
      summary: summarize(points, graph.options?.percentiles ?? []),
      options: line.options,
      providers: [...new Set(line.members.flatMap(({ provider }) => provider ?? []))],
      ...failuresOf(line),
    });
    yield;
  }
  return drawn;
}
