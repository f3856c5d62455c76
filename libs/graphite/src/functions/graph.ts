import { newStack } from '@metricat/series';
import { ArgumentError } from '../errors';
import { define, eachSeries, type Family } from '../language/declaration';
import { float, optional, type Parameter, seriesList, string } from '../language/parameters';
import { generalForm } from '../python-numbers';
import { amended } from './derive';
import { nominalInteger } from './transform-parameters';

const UNCHANGED = 'The client does the drawing, so the values are unchanged.';

const passingThrough = (purpose: string, params: Record<string, Parameter<unknown>>) =>
  define(`${purpose} ${UNCHANGED}`, { seriesList, ...params }, ({ seriesList }) => seriesList);

const marking = (purpose: string, call: string) =>
  define(`${purpose} ${UNCHANGED}`, { seriesList }, ({ seriesList }) =>
    seriesList.map((series) => amended(series, { name: `${call}(${series.name})`, tags: { [call]: '1' } })),
  );

/** Functions that tell graphite-web how to draw. */
export const graph: Family = {
  group: 'Graph',
  functions: {
    alpha: passingThrough('Asks for an opacity from 0 to 1.', { alpha: float }),
    color: passingThrough('Asks for a color.', { theColor: string }),
    lineWidth: passingThrough('Asks for a width of line.', { width: float }),
    drawAsInfinite: marking('Asks for a vertical line at each value above 0.', 'drawAsInfinite'),
    secondYAxis: marking('Asks for the right-hand axis.', 'secondYAxis'),

    dashed: define(
      `Asks for a dashed line. ${UNCHANGED}`,
      { seriesList, dashLength: optional(nominalInteger, 5) },
      ({ seriesList, dashLength }) =>
        seriesList.map((series) =>
          amended(series, {
            name: `dashed(${series.name}, ${generalForm(dashLength)})`,
            tags: { dashed: String(dashLength) },
          }),
        ),
    ),

    areaBetween: define(
      `Asks for the area between two series to be filled. ${UNCHANGED}`,
      { seriesList },
      ({ seriesList }) => {
        if (seriesList.length === 0) return [];
        const [, upper, third] = seriesList;
        if (!upper || third) throw new ArgumentError(`it takes 2 series, but has ${seriesList.length}`);
        const [name, tags] = [`areaBetween(${upper.pathExpression})`, { ...upper.tags, areaBetween: '1' }];
        return seriesList.map((series) => ({ ...series, name, tags }));
      },
    ),

    stacked: define(
      'Adds to each series all those before it in the list. If the stack has a name, the series keep theirs.',
      { seriesList, stack: { ...optional(string), synonym: 'stackName' } },
      ({ seriesList, stack }) => {
        const onTop = newStack(seriesList.reduce((most, { values }) => Math.max(most, values.length), 0));
        return eachSeries(seriesList, (series) => {
          const [name, tags] =
            stack === undefined ? [`stacked(${series.name})`, { stacked: '__DEFAULT__' }] : [series.name, {}];
          return amended(series, { name, pathExpression: name, tags, values: onTop(series.values) });
        });
      },
    ),
  },
};
