import { STATISTICS } from '@metricat/series';
import { aggregation, AGGREGATIONS } from '../aggregations';
import { define, type Family } from '../language/declaration';
import { boolean, optional, seriesList } from '../language/parameters';
import { passing, ranked, sortedBy } from '../ranking';

const withNumbersPadded = (name: string) =>
  name.replace(/\d+/g, (digits) => digits.replace(/^0+/, '').padStart(10, '0'));

/** UTF-8 bytes sort as code points do, which JavaScript's own UTF-16 units do not. */
const inCodePointOrder = (name: string) => Buffer.from(name).toString('latin1');

export const sort: Family = {
  group: 'Sorting',
  functions: {
    sortBy: define(
      'Puts the series in order of func of their values: lowest first, or with reverse, highest first.',
      { seriesList, func: optional(aggregation, 'average'), reverse: optional(boolean, false) },
      ({ seriesList, func, reverse }) =>
        ranked(seriesList, AGGREGATIONS[func], reverse ? 'descending' : 'ascending'),
    ),
    sortByName: define(
      'Puts the series in order of name. With natural, web2 comes before web10.',
      { seriesList, natural: optional(boolean, false), reverse: optional(boolean, false) },
      ({ seriesList, natural, reverse }) =>
        sortedBy(
          seriesList,
          ({ name }) => inCodePointOrder(natural ? withNumbersPadded(name) : name),
          reverse ? 'descending' : 'ascending',
        ),
    ),
    sortByTotal: define('Puts the series with the largest sum first.', { seriesList }, ({ seriesList }) =>
      ranked(seriesList, STATISTICS.sum, 'descending'),
    ),
    sortByMaxima: define('Puts the series with the highest peak first.', { seriesList }, ({ seriesList }) =>
      ranked(seriesList, STATISTICS.max, 'descending'),
    ),
    sortByMinima: define(
      'Puts the series with the lowest minimum first, and drops those that never rise above 0.',
      { seriesList },
      function* ({ seriesList }) {
        const positive = yield* passing(seriesList, ({ values }) => STATISTICS.max(values) > 0);
        return yield* ranked(positive, STATISTICS.min, 'ascending');
      },
    ),
  },
};
