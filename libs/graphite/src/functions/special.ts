import { define, type Family } from '../language/declaration';
import { float, oneOf, seriesList } from '../language/parameters';
import { floatForm } from '../python-numbers';
import { type Consolidator, CONSOLIDATORS, type TimeSeries } from '../time-series';
import { amended, derived } from './derive';

const consolidatedBy = (all: TimeSeries[], consolidator: Consolidator) =>
  all.map((series) =>
    derived(series, 'consolidateBy', `,"${consolidator}"`, {
      consolidator,
      tags: { consolidateBy: consolidator },
    }),
  );

const setXFilesFactor = define(
  'Sets the share of values, from 0 to 1, that must be there for a merged one not to be a gap. It also holds for the functions round this one.',
  { seriesList, xFilesFactor: float },
  ({ seriesList, xFilesFactor }, { defaults }) => {
    defaults.xFilesFactor = xFilesFactor;
    return seriesList.map((series) =>
      amended(series, { xFilesFactor, tags: { xFilesFactor: floatForm(xFilesFactor) } }),
    );
  },
);

/** Functions that change no value, but how series are treated later. */
export const special: Family = {
  group: 'Special',
  functions: {
    consolidateBy: define(
      'Chooses how neighbouring values are merged when there are too many points. Without it, they are averaged.',
      { seriesList, consolidationFunc: oneOf(CONSOLIDATORS) },
      ({ seriesList, consolidationFunc }) => consolidatedBy(seriesList, consolidationFunc),
    ),

    cumulative: define(
      'Has neighbouring values summed when there are too many points.',
      { seriesList },
      ({ seriesList }) => consolidatedBy(seriesList, 'sum'),
    ),

    setXFilesFactor,
    xFilesFactor: setXFilesFactor,

    fallbackSeries: define(
      'The first list of series, or the second if the first is empty.',
      { seriesList, fallback: seriesList },
      ({ seriesList, fallback }) => (seriesList.length > 0 ? seriesList : fallback),
    ),
  },
};
