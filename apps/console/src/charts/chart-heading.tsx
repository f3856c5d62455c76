import type { Series } from '@metricat/replies';
import { linkTo, queryOf } from '../app/route';
import { MetricName } from '../components/metric-name';
import { nameTogether } from './naming';
import { PERIOD_KEYS } from './period';
import { entriesOf, type Line } from './reading';

/** The value that all of the entries have, if they agree. */
export function shared(
  entries: Series[],
  read: (entry: Series) => string | null | undefined,
): string | undefined {
  const values = new Set(entries.map(read));
  return (values.size === 1 && [...values][0]) || undefined;
}

export function titleOf(lines: Line[]): string {
  const entries = entriesOf(lines);
  const common =
    entries.length === lines.length &&
    (shared(entries, ({ metric }) => metric) ?? nameTogether(entries).title);
  return common || (lines.length === 1 && lines[0]?.name) || `${lines.length} series`;
}

export function ChartHeading({ lines, state }: { lines: Line[]; state: URLSearchParams }) {
  const entries = lines.every(({ entry }) => entry) ? entriesOf(lines) : [];
  const source = shared(entries, ({ source }) => source);
  const help = shared(entries, ({ help }) => help);
  const facts = {
    Source: source && (
      <a href={linkTo('sources', { name: source, ...queryOf(state, PERIOD_KEYS) })}>{source}</a>
    ),
    Origin: shared(entries, ({ origin }) => origin),
    Provider: shared(entries, ({ provider, origin, shadowed }) =>
      provider !== origin || shadowed.length > 0 ? provider : null,
    ),
    Shadows: shared(entries, ({ shadowed }) => shadowed.join(', ')),
  };
  return (
    <div class="chart-heading">
      <h2>
        <MetricName metric={titleOf(lines)} />
      </h2>
      {help && <p>{help}</p>}
      <dl class="inline-facts">
        {Object.entries(facts).map(
          ([term, fact]) =>
            fact && (
              <div key={term}>
                <dt>{term}</dt>
                <dd>{fact}</dd>
              </div>
            ),
        )}
      </dl>
    </div>
  );
}
