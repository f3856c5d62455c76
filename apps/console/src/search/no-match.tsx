import { counted } from '@metricat/base';
import { z } from 'zod';
import { getPage, type Query } from '../api/client';
import { useLoad } from '../api/use-load';
import { linkWith } from '../app/route';
import { Empty } from '../components/page';
import { looserSearches } from './looser-searches';

const MOST_SUGGESTED = 3;
const PAUSE_MS = 250;

const FORMS = [
  ['web1 cpu', 'words, in any order'],
  ['mode=idle', 'a label'],
  ['up{job="node"}', 'a Prometheus selector'],
  ['glob:load.*', 'a whole name'],
  ['regexp:^df-', 'an RE2 expression'],
  ['simple:!*.idle cpu*', "Netdata's patterns"],
];

interface NoMatchProps {
  search: string;
  filters?: Query;
  /** The changes to the page's parameters that take its filters off, where they can be. */
  unfiltered?: Query;
}

/** Suggests only what it has seen to find something. */
export function NoMatch({ search, filters = {}, unfiltered }: NoMatchProps) {
  const candidates = [
    ...(unfiltered ? [{ text: 'without the filters', query: { search }, changes: unfiltered }] : []),
    ...looserSearches(search).map((q) => ({ text: q, query: { ...filters, search: q }, changes: { q } })),
  ];
  async function tryAll(signal: AbortSignal) {
    const totalOf = (query: Query) =>
      getPage('catalog/series', z.unknown(), { query: { ...query, limit: 1 }, signal }).then(
        ({ total }) => total,
        () => 0,
      );
    const tried = await Promise.all(
      candidates.map(async (one) => ({ ...one, total: await totalOf(one.query) })),
    );
    return tried.filter(({ total }) => total > 0).slice(0, MOST_SUGGESTED);
  }
  const { data = [], isLoading } = useLoad(tryAll, candidates, { delayMs: PAUSE_MS });

  return (
    <Empty title="Nothing matches">
      {!isLoading && data.length > 0 && (
        <ul class="suggestions" aria-label="Try instead">
          {data.map(({ text, changes, total }) => (
            <li key={text}>
              Try <a href={linkWith({ ...changes, offset: undefined })}>{text}</a>:{' '}
              {counted(total, 'entry', 'entries')}
            </li>
          ))}
        </ul>
      )}
      <dl class="forms">
        {FORMS.map(([example, meaning]) => (
          <div key={example}>
            <dt>
              <code>{example}</code>
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </Empty>
  );
}
