import { inSlices, type Task } from '@metricat/base';
import { ArgumentError } from '../errors';
import type { Context } from '../language/context';
import { define, type Family } from '../language/declaration';
import { date, float, integer, optional, several, string } from '../language/parameters';
import { floatForm } from '../python-numbers';
import { type TimeSeries, timeSeries } from '../time-series';
import { nominalInteger } from './transform-parameters';

const MINUTE = 60;
const step = optional(integer, MINUTE);

/** A value for each step from the very start of the period. `valueAt` is called in order of time. */
function* generated(
  traits: Pick<TimeSeries, 'name' | 'step'> & Partial<TimeSeries>,
  valueAt: (time: number) => number,
  context: Context,
): Task<TimeSeries[]> {
  if (traits.step <= 0) throw new ArgumentError('step must be at least 1');
  const { start, end } = context.period;
  const count = Math.ceil((end - start) / traits.step);
  context.reserve(count);
  const values = new Float64Array(count);
  yield* inSlices(count, (from, to) => {
    for (let i = from; i < to; i++) values[i] = valueAt(start + i * traits.step);
  });
  return [timeSeries({ ...traits, ...context.defaults, start, end, values })];
}

/** Three points: at the start of the period, in its middle, and at its end. */
export function levelLine(value: number, { period: { start, end }, defaults }: Context): TimeSeries {
  const name = floatForm(value);
  const step = Math.max(Math.floor((end - start) / 2), 1);
  const values = Float64Array.of(value, value, value);
  return timeSeries({ name, pathExpression: `constantLine(${name})`, ...defaults, start, end, step, values });
}

const timeFunction = define(
  "A series whose value is each point's own time, in seconds since 1970.",
  { name: string, step },
  (traits, context) => generated(traits, (time) => time, context),
);

const sinFunction = define(
  "A series whose value is the sine of each point's time in seconds, multiplied by `amplitude`.",
  { name: string, amplitude: optional(nominalInteger, 1), step },
  ({ amplitude, ...traits }, context) => generated(traits, (time) => Math.sin(time) * amplitude, context),
);

const randomWalkFunction = define(
  'Made-up data for trying things out: it starts at 0, and moves by up to 0.5 either way in each step.',
  { name: string, step },
  (traits, context) => {
    let level: number | undefined;
    return generated(traits, () => (level = level === undefined ? 0 : level + Math.random() - 0.5), context);
  },
);

/** Functions that make a series up, rather than read it. */
export const generators: Family = {
  group: 'Special',
  functions: {
    time: { ...timeFunction, group: 'Transform' },
    timeFunction: { ...timeFunction, group: 'Transform' },
    sin: { ...sinFunction, group: 'Transform' },
    sinFunction: { ...sinFunction, group: 'Transform' },
    randomWalk: randomWalkFunction,
    randomWalkFunction,

    identity: {
      group: 'Calculate',
      ...define(
        'A series with a point each minute, whose value is its own time.',
        { name: string },
        ({ name }, context) =>
          generated({ name, pathExpression: `identity("${name}")`, step: MINUTE }, (time) => time, context),
      ),
    },

    constantLine: define('A level line across the period.', { value: float }, ({ value }, context) => [
      levelLine(value, context),
    ]),

    threshold: {
      group: 'Graph',
      ...define(
        'A level line across the period, named by its label. The color is ignored.',
        { value: float, label: optional(string), color: optional(string) },
        ({ value, label }, context) => [{ ...levelLine(value, context), ...(label && { name: label }) }],
      ),
    },

    verticalLine: {
      group: 'Graph',
      ...define(
        'A single 1 at a time within the period, named by its label. The color is ignored.',
        { ts: date, label: optional(string), color: optional(string) },
        ({ ts, label }, { period, defaults, text }) => {
          if (ts < period.start || ts > period.end)
            throw new ArgumentError(`the time ${ts} is outside the period`);
          const values = Float64Array.of(1, 1);
          return [timeSeries({ name: label ?? text, ...defaults, start: ts, end: ts, step: 1, values })];
        },
      ),
    },

    events: define(
      'The number of events in each second that have all of the tags. "*" counts all events.',
      { tags: several(string) },
      async ({ tags }, context) => {
        const counts = new Map<number, number>();
        for (const { when } of await context.events(tags.join() === '*' ? [] : tags))
          counts.set(Math.floor(when), (counts.get(Math.floor(when)) ?? 0) + 1);
        const name = `events("${tags.join('", "')}")`;
        return context.run(
          generated({ name, step: 1, consolidator: 'sum' }, (time) => counts.get(time) ?? NaN, context),
        );
      },
    ),
  },
};
