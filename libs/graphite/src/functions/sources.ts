import { define, type Family } from '../language/declaration';
import { several, string } from '../language/parameters';

/** Functions that give series without taking any. */
export const sources: Family = {
  group: 'Special',
  functions: {
    seriesByTag: define(
      "The series whose tags meet all conditions, such as 'source=web1' and 'metric=~load'.",
      { tagExpressions: several(string) },
      ({ tagExpressions }, context) => context.fetch({ text: context.text, conditions: tagExpressions }),
    ),
  },
};
