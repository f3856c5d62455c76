import { RENDER_FORMATS, type RenderFormat, type RenderOptions, type Request } from '@metricat/graphite';
import { invalid } from '@metricat/validation';
import type { Config } from '../../config/config';
import { pastLimit } from '../../http/input-limits';
import type { Parameters } from '../parameters';

const DEFAULT_RANGE = 86_400;
const PICTURES = ['png', 'svg', 'pdf'];

/** What is to be worked out, whatever form the answer takes. */
export interface Question extends Request {
  targets: string[];
  /** Leave out the series that cannot be read, rather than fail. */
  isPartial: boolean;
}

export interface RenderRequest {
  question: Question;
  format: RenderFormat;
  options: RenderOptions;
}

function formatOf(parameters: Parameters): RenderFormat {
  const name =
    parameters.text('format') ??
    (parameters.flag('rawData') ? 'raw' : parameters.flag('pickle') ? 'pickle' : 'png');
  const format = RENDER_FORMATS.get(name);
  if (parameters.text('jsonp')) throw invalid('jsonp', 'is not offered: list the page in http.cors_origins');
  if (format) return format;
  const choice = `must be one of ${[...RENDER_FORMATS.keys()].join(', ')}`;
  const advice =
    '; metricat draws no pictures: put graphite-web in front, with metricat in its CLUSTER_SERVERS';
  throw invalid('format', choice + (PICTURES.includes(name) ? advice : ''));
}

export function parseRenderRequest(parameters: Parameters, { limits, graphite }: Config): RenderRequest {
  const format = formatOf(parameters);
  const clock = parameters.clock();
  const ends = [
    parameters.time('from', clock) ?? clock.now - DEFAULT_RANGE,
    parameters.time('until', clock) ?? clock.now,
  ];
  const period = { start: Math.max(Math.min(...ends), 0), end: Math.max(...ends) };
  if (period.start === period.end) throw invalid('until', 'must differ from "from"');
  const xFilesFactor = Number(parameters.text('xFilesFactor') ?? 0);
  if (!(xFilesFactor >= 0 && xFilesFactor <= 1))
    throw invalid('xFilesFactor', 'must be a number from 0 to 1');
  const targets = parameters.all('target');
  if (targets.length > limits.graphite_series) throw pastLimit('target', 'values', limits, 'graphite_series');

  const variables = new Map(
    parameters.fields.flatMap(([key, value]) =>
      /^template\[.+\]$/.test(key) ? [[key.slice(9, -1), value] as const] : [],
    ),
  );
  // graphite-web sends `local`, and would shun us for a minute after one failure.
  const isPartial = parameters.flag('partial') ?? (parameters.flag('local') === true || graphite.partial);
  return {
    question: { ...clock, period, xFilesFactor, variables, limits, targets, isPartial },
    format,
    options: {
      zone: clock.zone,
      maxDataPoints: parameters.count('maxDataPoints'),
      noNullPoints: parameters.flag('noNullPoints') ?? false,
    },
  };
}
